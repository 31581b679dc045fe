/*
 * Three threads count up in turn, and sleep while it is another's. One lost wake-up stops them all.
 *
 * FAULT_TICKET_LATE  a waiter takes its ticket after it has looked for work
 */
#include "wake-up.pml"

#define THREADS 3
#define TURNS 5

WakeUp wakeUp;
byte counter;

active [THREADS] proctype thread() {
  byte me = _pid, turn = _pid, ticket, left;
  do
  :: turn < TURNS ->
    ticket = wakeUp.epoch;
    if
    :: counter == turn ->
      atomic { counter++; turn = turn + THREADS; ticket = 0 }
      wake(wakeUp, ALL)
    :: else ->
#ifdef FAULT_TICKET_LATE
      ticket = wakeUp.epoch;
#endif
      wait(wakeUp, ticket)
    fi
  :: else -> break
  od
}
