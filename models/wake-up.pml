/*
 * src/atomics-sync/wake-up.ts, for other models to include. Each statement is one atomic access, and Spin
 * tries them in every order, as sequentially consistent atomics allow. Spinning only reads, so it is left out.
 *
 * FAULT_COUNT_LATE    a waiter counts itself a sleeper only after the futex has compared the epoch
 * FAULT_NOTIFY_FIRST  a waker looks for sleepers before it changes the epoch
 */
typedef WakeUp {
  byte epoch;
  byte sleepers;
  /* The futex's own list, with a bit for each thread. */
  byte asleep
}

/* The futex's time limit is left out, as it would hide a lost wake-up. */
inline wait(w, ticket) {
#ifndef FAULT_COUNT_LATE
  w.sleepers++;
#endif
  atomic { if :: w.epoch == ticket -> w.asleep = w.asleep | (1 << me) :: else fi; ticket = 0 }
#ifdef FAULT_COUNT_LATE
  w.sleepers++;
#endif
  (w.asleep & (1 << me)) == 0;
  w.sleepers--
}

/* The futex wakes any `count` of its sleepers. */
inline notify(w, count) {
  if
  :: w.sleepers > 0 -> atomic {
      left = count;
      do
      :: left > 0 && (w.asleep & 1) -> w.asleep = w.asleep & ~1; left--
      :: left > 0 && (w.asleep & 2) -> w.asleep = w.asleep & ~2; left--
      :: left > 0 && (w.asleep & 4) -> w.asleep = w.asleep & ~4; left--
      :: else -> break
      od;
      left = 0
    }
  :: else
  fi
}

#define ALL 3

inline wake(w, count) {
#ifdef FAULT_NOTIFY_FIRST
  notify(w, count);
  w.epoch++
#else
  w.epoch++;
  notify(w, count)
#endif
}
