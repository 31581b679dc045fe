/*
 * src/scheduler/executor.ts and the activation counts of job-graph.ts, over the real queue and wake-up. The audio
 * thread and a helper run two blocks, each a period of its own, of this graph:
 *
 *   START -> 1, 2;  1 -> 3, 4;  2 -> 4;  3, 4 -> END
 *
 * Each job runs once a block and after its predecessors, the graph is read only within a block, and no thread
 * sleeps for ever. The repair after a helper's death is left out.
 *
 * FAULT_PLAIN_COUNT  arrivals are counted by a load and a store
 * FAULT_NO_REARM     the last to arrive does not reset the count
 * FAULT_EDGE_LATE    the next edge is read after its target has been activated
 * FAULT_FINISH_LATE  the audio thread is woken before the block is marked finished
 */
#define SLOTS 8
#include "queue.pml"
#include "wake-up.pml"

#define BLOCKS 2
#define START 0
#define END 5

#define SUCCESSORS(job) (job <= 1 -> 2 : 1)
#define TARGET(job, edge) (job == START -> 1 + edge : (job == 1 -> 3 + edge : (job == 2 -> 4 : END)))
#define PREDECESSORS(job) (job >= 4 -> 2 : 1)
#define HOME(job) (job == 2 || job == 4 -> 1 : 0)
/* A bit for each job that must have run before. */
#define NEEDS(job) (job == 3 -> 2 : (job == 4 -> 6 : 0))
#define ALL_JOBS 30

Queue queues[2];
WakeUp wakeAudio, wakeHelpers;
byte arrived[END + 1];
bit finished, stopped;

/* For the assertions only. */
bit inBlock;
byte ran;

inline activate(target) {
  if
  :: PREDECESSORS(target) == 1 -> ready = 1
  :: else ->
#ifdef FAULT_PLAIN_COUNT
    left = arrived[target];
    atomic { arrived[target] = left + 1; ready = left + 1 >= PREDECESSORS(target); left = 0 }
#else
    atomic { arrived[target]++; ready = arrived[target] >= PREDECESSORS(target) }
#endif
#ifndef FAULT_NO_REARM
    if :: ready -> arrived[target] = 0 :: else fi
#endif
  fi
}

/* Leaves in `job` the one that it keeps. */
inline releaseSuccessors() {
  kept = NONE;
  do
  :: atomic { edge < SUCCESSORS(job) -> assert(inBlock); spare = TARGET(job, edge); edge++ }
    activate(spare);
#ifdef FAULT_EDGE_LATE
    assert(inBlock);
#endif
    atomic {
      if
      :: !ready -> spare = NONE
      :: ready && (kept == NONE || (HOME(spare) == me && HOME(kept) != me)) ->
        left = kept; kept = spare; spare = left; left = 0
      :: else
      fi;
      ready = 0
    }
    if
    :: spare != NONE -> push(queues[HOME(spare)], spare); queued++
    :: else
    fi
  :: else -> break
  od;
  if
  :: queued > 0 ->
    wake(wakeHelpers, queued);
    if :: me != 0 -> wake(wakeAudio, ALL) :: else fi
  :: else
  fi;
  atomic { job = kept; kept = 0; spare = 0; edge = 0; queued = 0 }
}

inline runFrom() {
  do
  :: job == NONE -> break
  :: job == END ->
#ifndef FAULT_FINISH_LATE
    finished = 1;
#endif
    if :: me != 0 -> wake(wakeAudio, ALL) :: else fi;
#ifdef FAULT_FINISH_LATE
    finished = 1;
#endif
    break
  :: else ->
    atomic {
      assert(inBlock && (job == START || !(ran & (1 << job))) && (ran & NEEDS(job)) == NEEDS(job));
      ran = (ran | (1 << job)) & ALL_JOBS
    }
    releaseSuccessors()
  od
}

inline workUntil(flag, wakeUp) {
  do
  :: ticket = wakeUp.epoch;
    do
    :: pop(queues[me], job);
      if :: job == NONE -> pop(queues[1 - me], job) :: else fi;
      if :: job == NONE -> break :: else -> runFrom() fi
    od;
    if :: flag -> ticket = 0; break :: else -> wait(wakeUp, ticket) fi
  od
}

#define LOCALS job, kept, spare, edge, queued, ready, ticket, position, left

active proctype audio() {
  byte me = 0, block, LOCALS;
  do
  :: block < BLOCKS ->
    /* JACK's callback may ring the alarm. */
    if :: wake(wakeHelpers, 1) :: skip fi;
    atomic { inBlock = 1; ran = 0; job = START }
    finished = 0;
    runFrom();
    workUntil(finished, wakeAudio);
    atomic { assert(ran == ALL_JOBS); inBlock = 0; block++ }
    /* endPeriod */
    wake(wakeHelpers, 0)
  :: else -> break
  od;
  stopped = 1;
  wake(wakeHelpers, ALL)
}

active proctype helper() {
  byte me = 1, LOCALS;
  workUntil(stopped, wakeHelpers)
}
