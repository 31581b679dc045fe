/*
 * src/atomics-sync/ring.ts: one thread writes records of every size, some shorter than it reserved and some
 * abandoned, and another reads them. Each arrives whole, once and in order, and the longest fits an empty ring.
 * Record n is told by its words, which all hold n, counted round.
 *
 * FAULT_PUBLISH_FIRST  the producer moves its position before it writes the record's length
 * FAULT_WRAP_LATE      the producer marks the wrap only after it has moved its position
 * FAULT_RELEASE_FIRST  the consumer gives a record back before it has read the words
 * FAULT_NO_GAP         a record may take the last free word, so that a full ring looks empty
 * FAULT_TOO_LONG       maxRecordWords is one word more
 */
#define CAPACITY 8
#define WRAP 255
/* More than the ring can hold. */
#define ROUND 4

#ifdef FAULT_TOO_LONG
#define MOST_WORDS (CAPACITY / 2 - 1)
#else
#define MOST_WORDS (CAPACITY / 2 - 2)
#endif

#ifdef FAULT_NO_GAP
#define FITS(end, limit) ((end) <= (limit))
#else
#define FITS(end, limit) ((end) < (limit))
#endif

byte data[CAPACITY + 1];
byte writePosition, readPosition;
/* What the model knows and the ring does not: the lengths of the records, and how many are in it. */
byte lengths[ROUND];
byte waiting;

active proctype producer() {
  byte number, most, length, read, reserved, i;
  do
  :: select(most: 1 .. MOST_WORDS);
    read = readPosition;
    if
    :: FITS(writePosition + 1 + most, (read > writePosition -> read : CAPACITY)) -> reserved = writePosition
    :: else ->
      if
      :: read <= writePosition && FITS(1 + most, read) -> reserved = 0
      :: else -> assert(read != writePosition); goto next
      fi
    fi;
    for (i: 1 .. most) { data[reserved + i] = number }
    if
    :: goto next
    :: select(length: 1 .. most)
    fi;
    read = writePosition;
#ifndef FAULT_WRAP_LATE
    if :: reserved != read -> data[read] = WRAP :: else fi;
#endif
#ifndef FAULT_PUBLISH_FIRST
    data[reserved] = length;
#endif
    atomic { writePosition = reserved + 1 + length; lengths[number] = length; waiting++ }
#ifdef FAULT_PUBLISH_FIRST
    data[reserved] = length;
#endif
#ifdef FAULT_WRAP_LATE
    if :: reserved != read -> data[read] = WRAP :: else fi;
#endif
    number = (number + 1) % ROUND;
next:
    atomic { most = 0; length = 0; read = 0; reserved = 0; i = 0 }
  od
}

active proctype consumer() {
  byte number, peeked, length, i;
  do
  :: atomic { readPosition == writePosition -> assert(waiting == 0) }
  :: readPosition != writePosition ->
    peeked = (data[readPosition] == WRAP -> 0 : readPosition);
    length = data[peeked];
    assert(length == lengths[number]);
#ifdef FAULT_RELEASE_FIRST
    atomic { readPosition = peeked + 1 + length; waiting-- }
#endif
    for (i: 1 .. length) { assert(data[peeked + i] == number) }
#ifndef FAULT_RELEASE_FIRST
    atomic { readPosition = peeked + 1 + data[peeked]; waiting-- }
#endif
    atomic { lengths[number] = 0; number = (number + 1) % ROUND; peeked = 0; length = 0; i = 0 }
  od
}
