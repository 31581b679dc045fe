import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Test } from 'tap';
import { type DefOptions, ar, controls, env, kr, synthDef } from '../support/synthdef.js';

/** Adds `value` to the control bus `bus`. */
export const writer = (name = 'writer', value = 1, options?: DefOptions) =>
  synthDef(
    name,
    () => {
      const given = controls({ bus: 0, value, row: [2, 3, 4] });
      kr('Out', given.bus, given.value);
    },
    options,
  );

/** Adds a constant `level` to the audio bus `bus`. */
export const steady = synthDef('steady', () => {
  const { bus, level } = controls({ bus: 0, level: 1 });
  ar('Out', bus, ar('K2A', level));
});

/** Puts one sample of 1 on `bus`, at the very time of its bundle, and ends. */
export const click = synthDef('click', () => {
  const { bus } = controls({ bus: 0 });
  const on = ar('DC', 1);
  ar('OffsetOut', bus, on.sub(ar('DelayN', on, 1 / 48000, 1 / 48000)));
  kr('EnvGen', 1, 1, 0, 1, 2, env([0, 0], [0.005]));
});

/** A def that no server can load. */
export const broken = synthDef('broken', () => ar('Out', 0, ar('NoSuchUGen', 1)));

export function temporaryFolder(t: Test): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'kilonova-server-')));
  t.teardown(() => rmSync(folder, { recursive: true }));
  return folder;
}
