// Passes each period from the device's thread to the audio thread and back. It lies in a SharedArrayBuffer,
// declared in src/server/drivers/exchange.ts. Atomics.wait is not a kernel futex, so both sides wait here.
#pragma once

#include <atomic>
#include <cstdint>

class Handoff {
 public:
  // Device thread. Whether the samples are its to write: the audio thread may still hold a late period.
  bool isIdle() const { return state.load() == kIdle; }
  // Device thread. Has a period computed; false if that took too long, or the hand-off was closed.
  // If `patience` is not 0, the two threads share a core and a priority. Should this one then run after so many
  // nanoseconds, with the period unfinished, the audio thread is blocked, and a PriorityLoan frees it.
  bool compute(int32_t periodFrames, long patience);

  // Device thread, as a period begins. Wakes those whom the audio thread has named, as WakeUp.wake would.
  void ringAlarm() const;
  // Audio thread. `epoch` must last until the hand-off is closed.
  void setAlarm(int32_t* epoch, int32_t sleepers);

  // Device thread. The audio thread's ID, or 0 before it has first waited.
  int32_t audioThread() const { return thread.load(); }

  // Audio thread. Returns the frames of a period, 0 if closed, or -1 if none has come for a while.
  int32_t await();
  // Audio thread.
  void finish();

  // Any thread.
  void close();

 private:
  enum State : int32_t { kIdle, kComputing, kClosed };

  bool change(State from, State to);
  State waitWhile(State current, long nanoseconds);
  void wake();

  // Every change is sequentially consistent, and so publishes `frames` and the samples.
  std::atomic<State> state;
  int32_t frames;
  std::atomic<int32_t> thread;
  std::atomic<int32_t> alarmCount;
  std::atomic<int32_t*> alarmEpoch;
};
