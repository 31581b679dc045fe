/** What generated code shares with the host of compiled plug-ins. native/src/host/records.h must say the same. */
import { struct } from '../../wasm/struct.js';

/** One input or output: where its samples stay for the synth's life, and the unit that feeds it, or -1. */
export const Port = struct({ samples: 'i32', rate: 'i32', source: 'i32' }, 4);

/**
 * The audio bus and the control bus of one number, as the job sees them. An age counts the blocks since the last
 * write. A block of samples follows. The host leaves what the unit has written in place of the values.
 */
export const BusLoan = struct(
  { age: 'i32', written: 'i32', controlAge: 'i32', controlWritten: 'i32', control: 'f32' },
  16,
);

/** A hosted unit, in its synth. Only the thread that runs the synth touches it. */
export const Hosted = struct(
  {
    /** The first three words are a `Pull`. */
    stream: 'i32',
    position: 'i32',
    pulled: 'f32',

    definition: 'i32',
    rate: 'i32',
    special: 'i32',
    index: 'i32',
    inputs: 'i32',
    outputs: 'i32',
    /** A `Port` for each input, then for each output. */
    ports: 'i32',
    /** A float for each input: its value, or -1 if it is audio. */
    values: 'i32',
    /** The host's own room, for the plug-in's struct and scsynth's structures around it. */
    own: 'i32',
    /** `TEXT_BYTES` for the addresses of replies, which all units share. */
    texts: 'i32',
    localBuffers: 'i32',
    localBufferCount: 'i32',
    controls: 'i32',
    controlCount: 'i32',
    sampleOffset: 'i32',
    subsampleOffset: 'f32',
    station: 'i32',

    /** These hold for one call. */
    frame: 'i32',
    generator: 'i32',
    nodeId: 'i32',
    starting: 'i32',
    done: 'i32',
    /** `busCount` `BusLoan` records. If `replaces`, a change comes back whole; otherwise as a difference. */
    loans: 'i32',
    firstBus: 'i32',
    busCount: 'i32',
    replaces: 'i32',
  },
  4,
);

export const Request = { construct: 0, calculate: 1, destroy: 2, command: 3 } as const;

/** scsynth's numbers. */
export const RATE_NUMBERS = { scalar: 0, control: 1, audio: 2, demand: 3 } as const;

/**
 * A station is a `World` with buses of its own, which one thread has at a time. A unit stays at one, since it may
 * keep pointers into it. Units that must not run side by side all have the first.
 */
export const STATIONS = 32;
export const SERIAL_STATION = 0;

export const TEXT_BYTES = 2 ** 16;

/** The import by which generated code reaches the host. */
export const CALL_HOST = 'callHost';

/** The kernels that the host calls back, in the order of its `Service`. */
export const SERVICES = [
  'poolAlloc',
  'poolFree',
  'forwardFft',
  'inverseFft',
  'hostedReply',
  'doneAction',
  'hostedFindNode',
  'hostedMoveNode',
  'pullStream',
] as const;
