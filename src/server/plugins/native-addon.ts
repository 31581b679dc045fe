/** The addon that hosts compiled SuperCollider plug-ins: see docs/native-plugins.md. */
import { Hosted, SERVICES, STATIONS, TEXT_BYTES } from '../../dsp/hosted/records.js';
import { Buffer, Globals } from '../../memory/records.js';
import type { World } from '../../memory/world.js';
import { loadAddon } from '../native.js';

export const Kind = { unit: 0, command: 1, fill: 2 } as const;

/** Where the next step of a task runs. */
export const Place = { nowhere: 0, background: 1, audio: 2 } as const;

/** An asynchronous command or a FifoMsg that a plug-in has begun. */
export type Task = [number: number, name: string, client: number, completion: Uint8Array];

/** One thread's link to the host. Its functions work only while it lives. Libraries and their definitions belong to the whole process. */
export interface NativeHost {
  /** Returns why the library is refused, or ''. These four may block. */
  load(path: string): string;
  /** A definition's number, or -1. */
  find(kind: number, name: string): number;
  describeUnit(number: number): [parallel: number, aliases: number, destructs: number, commands: string[]];
  measureUnit(number: number, inputs: number, outputs: number, localBuffers: number): number;

  /** For generated code. */
  readonly callUnit: (...args: number[]) => number;

  /** Audio thread, between blocks: a `Buffer` record has changed. */
  bufferChanged(index: number): void;
  /** Audio thread: runs /cmd, given its type tags and arguments as OSC. */
  command(address: number, bytes: number, client: number): void;

  /** Background: runs a routine of /b_gen in place. Returns the new contents if it has allocated some. */
  fill(
    number: number,
    buffer: number,
    args: Uint8Array,
  ): [Uint8Array, channels: number, rate: number] | undefined;
  /** Any thread: sends text to the log. */
  post(text: string): void;
  /** Control thread. */
  takeMail(): string | Task | undefined;
  placeOfStep(task: number): number;
  /** On the thread that `placeOfStep` names. */
  step(task: number): void;
  finishTask(task: number): [completes: number, replies: number];
}

interface Addon {
  attach(
    memory: Uint8Array,
    rate: number,
    facts: Int32Array,
    kernels: object,
    services: readonly string[],
  ): NativeHost;
}

/** In the order of `Facts` in native/src/host/records.h. */
function factsOf({ config, map }: World): Int32Array {
  const { blockSize, inputs, outputs, audioBuses, controlBuses, buffers, generators, offline } = config;
  return Int32Array.of(
    ...[
      Hosted.bytes,
      blockSize,
      map.blockBytes,
      inputs,
      outputs,
      audioBuses,
      controlBuses,
      buffers,
      generators,
    ],
    ...[Number(offline ?? false), STATIONS, TEXT_BYTES],
    ...[Globals.block, Globals.pluginMail, Globals.hostedServer].map(({ offset }) => map.globals + offset),
    ...[map.buffers, Buffer.bytes],
    ...[Buffer.data, Buffer.channels, Buffer.frames, Buffer.sampleRate, Buffer.coordinates].map(
      (it) => it.offset,
    ),
  );
}

/** Returns nothing if the addon is not built. A thread that plays hands over its kernels, present and to come. */
export function attachHost(world: World, kernels: object = {}): NativeHost | undefined {
  const addon = loadAddon('host') as Addon | undefined;
  try {
    return addon?.attach(world.heap.u8, world.config.sampleRate, factsOf(world), kernels, SERVICES);
  } catch {
    // One that is left over from another version must not keep the server from booting.
    return undefined;
  }
}
