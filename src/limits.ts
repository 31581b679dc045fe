/** The fixed limits on what a client may ask. The sizes of tables and pools are flags. docs/live.md lists both. */

export interface Limit {
  /** What it counts, as failures and the manual name it. */
  readonly name: string;
  readonly most: number;
}

const MB = 2 ** 20;
const limit = (name: string, most: number): Limit => ({ name, most });

export const LIMITS = {
  packetBytes: limit('bytes per packet', 64 * MB),
  /** The records between the threads are sized for this, with a little to spare. */
  packetValues: limit('values per packet or reply', 2 ** 19 - 32),
  /** A step takes some nanoseconds: one control of one synth, one node of a walk, or 128 samples of a fill. */
  packetSteps: limit('steps of work per packet', 2 ** 23),
  bundleDepth: limit('nested bundles', 64),
  waitingBundles: limit('waiting bundles', 2 ** 16),
  /** More than there can be bundles, so that a full queue of them leaves room for /sync. */
  waitingCommands: limit('waiting slow commands', 2 ** 17),
  waitingBytes: limit('bytes in waiting slow commands', 256 * MB),
  backlogBytes: limit('bytes of waiting packets', 128 * MB),
  unreadBytes: limit('bytes of unread replies', 64 * MB),
  names: limit('different names', 2 ** 20),
  defUnits: limit('units per def', 2 ** 15),
  defControls: limit('controls per def', 2 ** 16),
  defConnections: limit('inputs and outputs per def', 2 ** 18),
  streamDepth: limit('nested demand streams', 256),
  /** These two bound the time and the memory that compiling takes. */
  defInstructions: limit('instructions per def', 2 ** 22),
  wideInstructions: limit('instructions in very wide units per def', 2 ** 17),
  defDataBytes: limit('bytes of controls in all defs', 64 * MB),
  staticBytes: limit('bytes of tables and labels in all defs', 32 * MB),
  genPoints: limit('partials times samples per /b_gen', 2 ** 30),
  partitionSize: limit("PreparePartConv's FFT size", 2 ** 20),
  /** libsndfile's limit, and so scsynth's. */
  fileChannels: limit('channels per sound file', 1024),
} as const;

/** docs/plugins.md lists these. */
export const PLUGIN_LIMITS = {
  unitCommands: limit('waiting unit commands per synth', 1024),
  /** For running a plug-in's file, or one of its UGens' or kernels' functions; and for a fill or a command. */
  loadSeconds: limit('seconds per step of loading a plug-in', 5),
  workSeconds: limit('seconds per fill or command of a plug-in', 60),
} as const;

/** The words that end a refusal. */
export const beyond = ({ name, most }: Limit): string => `the limit on ${name} is ${most}`;
