#include "handoff.h"

#include <sched.h>

#include <climits>
#include <optional>

#include "futex.h"
#include "priority-loan.h"
#include "real-time.h"

// A late period is still worth playing, but JACK evicts a client that takes half a second.
constexpr long kLongestPeriod = kSecond * 4 / 10;

bool Handoff::compute(int32_t periodFrames, long patience) {
  frames = periodFrames;
  if (!change(kIdle, kComputing)) return false;
  std::optional<PriorityLoan> loan;
  if (patience > 0 && waitWhile(kComputing, patience) == kComputing) loan.emplace();
  return waitWhile(kComputing, kLongestPeriod) == kIdle;
}

void Handoff::ringAlarm() const {
  const int32_t count = alarmCount.load();
  if (count <= 0) return;
  __atomic_add_fetch(alarmEpoch.load(), 1, __ATOMIC_SEQ_CST);
  futexWake(alarmEpoch.load(), count);
}

void Handoff::setAlarm(int32_t* epoch, int32_t sleepers) {
  alarmEpoch.store(epoch);
  alarmCount.store(sleepers);
}

int32_t Handoff::await() {
  if (thread.load() == 0) thread.store(syscall(SYS_gettid));
  const State now = waitWhile(kIdle, kLongestSleep);
  return now == kComputing ? frames : now == kClosed ? 0 : -1;
}

void Handoff::finish() {
  static thread_local const bool realTime = isRealTime(0);
  change(kComputing, kIdle);
  // The device's thread waits for this very core, at the same priority, and what we do next is not urgent.
  if (realTime) sched_yield();
}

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
  const timespec deadline = deadlineAfter(nanoseconds);
  while (state.load() == current && futexWait(&state, current, deadline)) continue;
  return state.load();
}

void Handoff::wake() { futexWake(&state, INT_MAX); }
