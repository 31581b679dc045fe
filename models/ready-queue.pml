/*
 * Three threads take tokens from a ready queue and put them back, until its positions have gone round.
 * No token is ever in two hands, and none is lost.
 */
#define TOKENS 2
#define SLOTS 4
#include "queue.pml"

#define THREADS 3
#define TURNS 5

Queue queue;
bit held[TOKENS + 1];
byte turns, done;

proctype thread() {
  byte position, token;
  do
  :: atomic { turns < TURNS -> turns++ }
    pop(queue, token);
    if
    :: token != NONE ->
      atomic { assert(token != 0 && !held[token]); held[token] = 1 }
      held[token] = 0;
      push(queue, token)
    :: else
    fi;
    token = 0
  :: else -> break
  od;
  done++
}

init {
  byte position, token, seen;
  atomic { push(queue, 1); push(queue, 2); run thread(); run thread(); run thread() }
  done == THREADS;
  atomic {
    do
    :: pop(queue, token);
      if
      :: token == NONE -> break
      :: else -> seen = seen + (1 << 2 * token)
      fi
    od;
    assert(seen == (1 << 2) + (1 << 4))
  }
}
