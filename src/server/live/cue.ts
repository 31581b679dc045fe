/** What the audio thread is to do. While it rehearses, it computes block after block, each at time 0. */
export const Cue = { wait: 0, rehearse: 1, play: 2 } as const;

/** Control thread. */
export function give(cues: Int32Array, cue: number): void {
  Atomics.store(cues, 0, cue);
  Atomics.notify(cues, 0);
}
