/*
 * src/atomics-sync/rw-lock.ts. Three threads each take two locks twice, to read or to write. A writer is always
 * alone, and nobody waits for ever. A nap has a time limit, so waiting is just being blocked here.
 *
 * FAULT_STORE_UNLOCK  a writer unlocks by storing 0, and wipes out a reader that is about to back out
 * FAULT_LOOK_FIRST    a reader looks for a writer, and only then counts itself in
 * FAULT_ANY_ORDER     one thread takes the higher lock first
 */
#define WRITER (-64)
#define THREADS 3
#define TURNS 1

short word[2];
byte readers[2], writers[2];

inline lockForReading(i) {
#ifdef FAULT_LOOK_FIRST
  word[i] >= 0;
  word[i]++;
#else
  do
  :: atomic { word[i] >= 0 -> word[i]++; break }
  :: atomic { word[i] < 0 -> word[i]++ }
    word[i]--;
    word[i] >= 0
  od;
#endif
  atomic { assert(writers[i] == 0); readers[i]++ }
}

inline lockForWriting(i) {
  do
  :: atomic { word[i] == 0 -> word[i] = WRITER; break }
  :: word[i] != 0 -> word[i] == 0
  od;
  atomic { assert(writers[i] == 0 && readers[i] == 0); writers[i]++ }
}

inline lock(i, writes) {
  if
  :: writes = 0; lockForReading(i)
  :: writes = 1; lockForWriting(i)
  fi
}

inline unlock(i, writes) {
  if
  :: atomic { !writes -> readers[i]--; word[i]-- }
#ifdef FAULT_STORE_UNLOCK
  :: atomic { writes -> writers[i]--; word[i] = 0; writes = 0 }
#else
  :: atomic { writes -> writers[i]--; word[i] = word[i] - WRITER; writes = 0 }
#endif
  fi
}

active [THREADS] proctype thread() {
  bit first, writesFirst, writesSecond;
  byte turn;
#ifdef FAULT_ANY_ORDER
  first = _pid == 0;
#endif
  for (turn : 0 .. TURNS) {
    lock(first, writesFirst);
    if
    :: lock(1 - first, writesSecond); unlock(1 - first, writesSecond)
    :: skip
    fi;
    unlock(first, writesFirst)
  }
}
