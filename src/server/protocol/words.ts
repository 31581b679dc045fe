/**
 * The records that pass between the control thread and the audio thread, as 32-bit words.
 *
 *   packet:   length, client, time (two words), messages...
 *   message:  length, command, arguments...
 *   reply:    kind, client, arguments...
 *   argument: tag, value
 *
 * Lengths count words, from the length itself.
 */
import { LIMITS } from '../../limits.js';
import { numbered } from './commands.js';

/** The unit of OSC's time tags. */
export const TICKS_PER_SECOND = 2 ** 32;

/** The time is a double: ticks since the server's epoch, or -Infinity for "at once". */
export const Packet = { length: 0, client: 1, time: 2, messages: 4 } as const;
export const Message = { length: 0, command: 1, arguments: 2 } as const;
export const ReplyRecord = { kind: 0, client: 1, arguments: 2 } as const;

export const Tag = {
  int: 1,
  float: 2,
  /** The value is a symbol's number. If its text reads as a bus, like "c12", the tag also carries that. */
  symbol: 3,
  open: 4,
  close: 5,
  /** A blob, or anything else that no fast command takes. */
  other: 6,
  /** In replies: the address of a text in compiled code. */
  text: 7,
  /** In replies: the index of a bus, to be written like "c12" or "a3". */
  controlBus: 8,
  audioBus: 9,
} as const;

/** A symbol's tag word: the `Tag` in 4 bits, a `Mapping` in 2, then a bus index. */
export const TAG_MASK = 15;
export const MAPPING_SHIFT = 4;
export const BUS_SHIFT = 6;

/** The symbol of every text that cannot be the name of a def or a control. */
export const NO_SYMBOL = 0;
export const MAX_SYMBOLS = LIMITS.names.most;

/** The largest packet or reply between the threads: two words a value, and room for the tickets that close it. */
export const MAX_RECORD_WORDS = 2 * LIMITS.packetValues.most + 64;

/** Stands for the sender of a reply that has none. */
export const NO_CLIENT = 0;

/** Replies that go to the sender as they are. */
export const ANSWERS = [
  '/n_set',
  '/n_setn',
  '/c_set',
  '/c_setn',
  '/b_set',
  '/b_setn',
  '/b_info',
  '/g_queryTree.reply',
  '/rtMemoryStatus.reply',
  '/activeThreads.reply',
  '/threadLoads.reply',
] as const;

/** Replies that go as they are to all who asked for /notify. */
export const NOTIFICATIONS = ['/n_go', '/n_end', '/n_on', '/n_off', '/n_move', '/n_info'] as const;

/** Replies that the control thread acts on, or puts into words. */
export const REPORTS = [
  'reached',
  'dropped',
  'defRemoved',
  'defReleased',
  'bufferRate',
  'disk',
  'failure',
  'status',
  'metrics',
  'nodeLoads',
  'late',
  'lost',
  'tree',
  'trace',
  'unitReply',
  'unitPrint',
  'outOfMemory',
  'heapFull',
  'heapPastQuarter',
  'fault',
  'silenced',
  'badOutput',
  'pluginMail',
] as const;

/** The values of a `metrics` report, in order. */
export const AUDIO_METRICS = [
  'periods',
  'latePeriods',
  'averageLoad',
  'peakLoad',
  'worstLoad',
  'synths',
  'groups',
  'waitingBundles',
  'poolFreeBytes',
  'lateBundles',
  'defs',
  'activeThreads',
] as const;

/** The values of each node in a `nodeLoads` report, in order. */
export const NODE_FIELDS = ['id', 'parent', 'kind', 'def', 'load', 'running', 'parallel'] as const;

export const REPLY_NAMES = [...ANSWERS, ...NOTIFICATIONS, ...REPORTS] as const;
export const Reply = numbered(REPLY_NAMES);
