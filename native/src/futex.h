// Sleeping on a 32-bit word that the threads of this process share.
#pragma once

#include <linux/futex.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#include <cerrno>
#include <cstdint>

constexpr long kSecond = 1'000'000'000;
// A worker can be terminated only while it runs JavaScript.
constexpr long kLongestSleep = kSecond / 10;

inline timespec deadlineAfter(long nanoseconds) {
  timespec deadline;
  clock_gettime(CLOCK_MONOTONIC, &deadline);
  deadline.tv_nsec += nanoseconds;
  deadline.tv_sec += deadline.tv_nsec / kSecond;
  deadline.tv_nsec %= kSecond;
  return deadline;
}

// Sleeps if the word holds `value`. False once the deadline has passed.
inline bool futexWait(const void* word, int32_t value, const timespec& deadline) {
  return syscall(SYS_futex, word, FUTEX_WAIT_BITSET_PRIVATE, value, &deadline, nullptr, FUTEX_BITSET_MATCH_ANY) == 0 ||
         errno == EINTR || errno == EAGAIN;
}

inline void futexWake(const void* word, int count) {
  syscall(SYS_futex, word, FUTEX_WAKE_PRIVATE, count, nullptr, nullptr, 0);
}
