/*
 * src/atomics-sync/ready-queue.ts, for other models to include. SLOTS is a power of two above the capacity.
 *
 * FAULT_STAMP_FIRST  a pusher stamps its slot before it writes the item
 * FAULT_READ_LATE    a popper reads the item only after it has moved the head
 */
#define NONE 255

typedef Queue {
  byte head;
  byte tail;
  byte stamps[SLOTS];
  byte items[SLOTS]
}

inline push(q, item) {
  atomic { position = q.tail; q.tail++ }
#ifdef FAULT_STAMP_FIRST
  q.stamps[position % SLOTS] = position + 1;
  atomic { q.items[position % SLOTS] = item; position = 0 }
#else
  q.items[position % SLOTS] = item;
  atomic { q.stamps[position % SLOTS] = position + 1; position = 0 }
#endif
}

inline pop(q, item) {
  position = q.head;
  do
  :: atomic { q.stamps[position % SLOTS] < position + 1 -> item = NONE; break }
  :: q.stamps[position % SLOTS] >= position + 1 ->
    item = q.items[position % SLOTS];
    if
    :: atomic { q.head == position -> q.head++ }
#ifdef FAULT_READ_LATE
      item = q.items[position % SLOTS];
#endif
      break
    :: atomic { q.head != position -> position = q.head }
    fi
  od;
  position = 0
}
