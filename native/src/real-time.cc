#include "real-time.h"

#include <sched.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cerrno>
#include <cstdint>
#include <system_error>

#ifdef __SSE__
#include <xmmintrin.h>
#endif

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

std::string setPriority(int priority) {
  sched_param parameters{};
  parameters.sched_priority = priority;
  // Threads that V8 starts from this one must not inherit the priority.
  return outcome(sched_setscheduler(0, SCHED_FIFO | SCHED_RESET_ON_FORK, &parameters));
}

std::string pinToCore(int index) {
  cpu_set_t allowed, chosen;
  if (sched_getaffinity(getpid(), sizeof allowed, &allowed) != 0) return outcome(-1);
  CPU_ZERO(&chosen);
  unsigned remaining = unsigned(index) % CPU_COUNT(&allowed);
  for (int core = 0; core < CPU_SETSIZE; core++) {
    if (CPU_ISSET(core, &allowed) && remaining-- == 0) CPU_SET(core, &chosen);
  }
  return outcome(sched_setaffinity(0, sizeof chosen, &chosen));
}

std::string lockMemory() {
  // Reserved address space counts against the limit, so under any finite one a later mapping would fail.
  rlimit limit;
  if (geteuid() != 0 && getrlimit(RLIMIT_MEMLOCK, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
    return "the memlock limit (ulimit -l) is not unlimited";
  }
  // Without MCL_ONFAULT all 4 GiB of the server's memory would be made resident.
  return outcome(mlockall(MCL_CURRENT | MCL_FUTURE | MCL_ONFAULT));
}
