#include "shared-core.h"

#include <algorithm>

#include "real-time.h"

// In periods. The waker seldom moves, and a probe costs a change of core.
constexpr int kLongestInterval = 512;
// A few late starts may be chance.
constexpr int kMostLateInARow = 8;

static bool pin(pid_t thread, int core) {
  cpu_set_t one;
  CPU_ZERO(&one);
  CPU_SET(core, &one);
  return sched_setaffinity(thread, sizeof one, &one) == 0;
}

void SharedCore::enter(pid_t thread, bool late) {
  int core = sched_getcpu();
  if (!admit(thread) || core < 0) return;
  lateInARow = late ? lateInARow + 1 : 0;
  if (stage == Stage::kSettled && lateInARow >= kMostLateInARow) stage = Stage::kYielded;
  if (stage == Stage::kProbing) {
    const bool found = core != lastCore && !late;
    stage = found ? Stage::kSettled : Stage::kFree;
    if (found) core = lastCore;
    untilProbe = found ? kLongestInterval : probeInterval;
    probeInterval = found ? 1 : std::min(2 * probeInterval, kLongestInterval);
  }
  moveTo(core);
  if (core != partnerCore && pin(partner, core)) partnerCore = core;
}

void SharedCore::leave() {
  if (pinnedTo < 0) return;
  if (stage != Stage::kYielded && --untilProbe <= 0 && lateInARow == 0) {
    if (stage == Stage::kFree) moveTo(coreAfter(pinnedTo));
    stage = Stage::kProbing;
  }
  untilProbe = std::max(untilProbe, 0);
  if (stage == Stage::kSettled) return;
  sched_setaffinity(0, sizeof allowed, &allowed);
  pinnedTo = -1;
}

// Without real-time priority the partner may lose the core for long, and must be free to move.
bool SharedCore::admit(pid_t thread) {
  if (thread == partner) return realTime;
  partner = thread;
  return realTime = isRealTime(partner) && sched_getaffinity(0, sizeof allowed, &allowed) == 0;
}

void SharedCore::moveTo(int core) {
  if (core != pinnedTo && pin(0, core)) lastCore = pinnedTo = core;
}

int SharedCore::coreAfter(int core) const {
  do core = (core + 1) % CPU_SETSIZE;
  while (!CPU_ISSET(core, &allowed));
  return core;
}
