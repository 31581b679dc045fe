#include "handoff.h"

#include <linux/futex.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#include <cerrno>
#include <climits>

constexpr long kSecond = 1'000'000'000;
// A late period is still worth playing, but JACK evicts a client that takes half a second.
constexpr long kLongestPeriod = kSecond * 4 / 10;
// A worker can be terminated only while it runs JavaScript.
constexpr long kLongestSleep = kSecond / 10;

bool Handoff::compute(int32_t periodFrames) {
  frames = periodFrames;
  return change(kIdle, kComputing) && waitWhile(kComputing, kLongestPeriod) == kIdle;
}

int32_t Handoff::await() {
  if (thread.load() == 0) thread.store(syscall(SYS_gettid));
  const State now = waitWhile(kIdle, kLongestSleep);
  return now == kComputing ? frames : now == kClosed ? 0 : -1;
}

void Handoff::finish() { change(kComputing, kIdle); }

void Handoff::close() {
  state.store(kClosed);
  wake();
}

bool Handoff::change(State from, State to) {
  if (!state.compare_exchange_strong(from, to)) return false;
  wake();
  return true;
}

Handoff::State Handoff::waitWhile(State current, long nanoseconds) {
  timespec deadline;
  clock_gettime(CLOCK_MONOTONIC, &deadline);
  deadline.tv_nsec += nanoseconds;
  deadline.tv_sec += deadline.tv_nsec / kSecond;
  deadline.tv_nsec %= kSecond;
  while (state.load() == current) {
    const long result =
        syscall(SYS_futex, &state, FUTEX_WAIT_BITSET_PRIVATE, current, &deadline, nullptr, FUTEX_BITSET_MATCH_ANY);
    if (result != 0 && errno != EINTR && errno != EAGAIN) break;
  }
  return state.load();
}

void Handoff::wake() { syscall(SYS_futex, &state, FUTEX_WAKE_PRIVATE, INT_MAX, nullptr, nullptr, 0); }
