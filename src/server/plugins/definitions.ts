/** What a plug-in can export besides UGens. Both run in the background. */

export type OscArgument = number | string | Uint8Array;
export type OscMessage = readonly [address: string, ...values: (number | string)[]];

/** A copy of a buffer. */
export interface BufferData {
  readonly samples: Float32Array;
  readonly frames: number;
  readonly channels: number;
  readonly sampleRate: number;
}

export interface CommandServer {
  readonly sampleRate: number;
  readBuffer(number: number): BufferData;
  writeBuffer(number: number, samples: ArrayLike<number>): void;
  perform(...messages: OscMessage[]): Promise<void>;
  complete(packet: Uint8Array): void;
}

// eslint-disable-next-line @typescript-eslint/no-invalid-void-type
export type DoneValues = readonly (number | string)[] | void;

export class BufferFill {
  constructor(
    readonly name: string,
    readonly fill: (buffer: BufferData, args: readonly OscArgument[]) => Promise<void> | void,
  ) {}
}

export class PluginCommand {
  constructor(
    readonly name: string,
    readonly run: (server: CommandServer, args: readonly OscArgument[]) => Promise<DoneValues> | DoneValues,
  ) {}
}

/** Defines a routine of /b_gen. */
export const bufferFill = (name: string, fill: BufferFill['fill']): BufferFill => new BufferFill(name, fill);

/** Defines a command of /cmd. */
export const command = (name: string, run: PluginCommand['run']): PluginCommand =>
  new PluginCommand(name, run);
