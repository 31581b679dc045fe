#include "real-time.h"

#include <link.h>
#include <pthread.h>
#include <sched.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>
#include <cstdint>
#include <system_error>

#ifdef __SSE__
#include <xmmintrin.h>
#endif

constexpr const char* kRemedy = "; on Debian, run dpkg-reconfigure -p high jackd2 and join the group audio";

static std::string outcome(int result) { return result == 0 ? "" : std::generic_category().message(errno); }

double secondsOn(clockid_t clock) {
  timespec now;
  clock_gettime(clock, &now);
  return now.tv_sec + now.tv_nsec * 1e-9;
}

void flushToZero() {
#if defined(__SSE__)
  constexpr unsigned kFlushResults = 1 << 15, kFlushOperands = 1 << 6;
  _mm_setcsr(_mm_getcsr() | kFlushResults | kFlushOperands);
#elif defined(__aarch64__)
  constexpr uint64_t kFlush = 1 << 24;
  uint64_t control;
  asm volatile("mrs %0, fpcr" : "=r"(control));
  asm volatile("msr fpcr, %0" : : "r"(control | kFlush));
#endif
}

void preferHugePages(void* start, size_t bytes) {
#ifdef MADV_HUGEPAGE
  const uintptr_t page = sysconf(_SC_PAGESIZE), from = uintptr_t(start);
  madvise(reinterpret_cast<void*>(from - from % page), bytes + from % page, MADV_HUGEPAGE);
#endif
}

std::string setPriority(int priority) {
  sched_param parameters{};
  parameters.sched_priority = priority;
  // Threads that V8 starts from this one must not inherit the priority.
  const int result = sched_setscheduler(0, SCHED_FIFO | SCHED_RESET_ON_FORK, &parameters);
  if (result == 0 || errno != EPERM) return outcome(result);
  return "the rtprio limit (ulimit -r) must be at least " + std::to_string(priority) + kRemedy;
}

void forgetLostPriority() {
  const sched_param none{};
  if (sched_getscheduler(0) == SCHED_OTHER) pthread_setschedparam(pthread_self(), SCHED_OTHER, &none);
}

bool isRealTime(pid_t thread) { return (sched_getscheduler(thread) & ~SCHED_RESET_ON_FORK) == SCHED_FIFO; }

static int lockRange(const void* start, size_t bytes) {
  // Without MLOCK_ONFAULT all 4 GiB of the server's memory would be made resident.
  return mlock2(start, bytes, MLOCK_ONFAULT);
}

static int lockProgram(dl_phdr_info* program, size_t, void*) {
  for (int i = 0; i < program->dlpi_phnum; i++) {
    const auto& part = program->dlpi_phdr[i];
    if (part.p_type == PT_LOAD) lockRange(reinterpret_cast<void*>(program->dlpi_addr + part.p_vaddr), part.p_memsz);
  }
  return 0;
}

// Not mlockall: V8 hands pages of its heaps back with madvise, and aborts if that fails, as it does on locked ones.
std::string lockMemory(const void* start, size_t bytes) {
  if (lockRange(start, bytes) != 0) {
    if (errno != ENOMEM && errno != EPERM) return outcome(-1);
    return std::string("the memlock limit (ulimit -l) must be unlimited") + kRemedy;
  }
  dl_iterate_phdr(lockProgram, nullptr);
  return "";
}
