// Keeps the device's thread and the audio thread, which take turns, on one core. Left alone, Linux would wake an
// idle core for each turn, which takes from tens of microseconds to milliseconds.
//
// The best core is that of the thread which wakes the device's, as it is awake already and about to be free.
// Linux gives it away: a real-time thread wakes on the core where it slept, unless its waker is running there.
#pragma once

#include <sched.h>

// Device thread.
class SharedCore {
 public:
  // Before a period. `partner` is the audio thread's ID, or 0. `late` says that others have had much of the period.
  void enter(pid_t partner, bool late);
  // After it.
  void leave();
  // Between the two: whether the threads are indeed on one core.
  bool isShared() const { return pinnedTo >= 0 && pinnedTo == partnerCore; }

 private:
  bool admit(pid_t partner);
  void moveTo(int core);
  int coreAfter(int core) const;

  enum class Stage {
    kFree,     // It sleeps unpinned.
    kProbing,  // The same, to learn whether its core is the waker's.
    kSettled,  // It sleeps pinned to the waker's core.
    kYielded,  // Free for good: others need that core too.
  };

  Stage stage = Stage::kFree;
  pid_t partner = 0;
  bool realTime = false;
  cpu_set_t allowed;
  // Where this thread is pinned, or -1; where it last ran; and where the partner is pinned.
  int pinnedTo = -1, lastCore = -1, partnerCore = -1;
  // In periods.
  int untilProbe = 1, probeInterval = 1, lateInARow = 0;
};
