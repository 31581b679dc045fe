/** Oscillators that read one cycle from a buffer. */
import {
  advance,
  entryOf,
  f64,
  floats,
  i32,
  modulatedPhase,
  phaseStep,
  readWavetable,
  summedRamp,
  ugen,
  withBuffer,
} from '../kit.js';
import { cycleOf } from './wavetable.js';

const WITH_PHASE = { rates: 'ar kr', inputs: ['bufnum', 'freq', 'phase'] } as const;

/** Reads a buffer in wavetable format, with linear interpolation. */
export const Osc = ugen('Osc', WITH_PHASE, (u, { bufnum, freq, phase }) =>
  withBuffer(u, bufnum, 'read', (buffer) => {
    const { usable, entryMask, phasePerCycle } = cycleOf(u, buffer.samples.get(), 'wavetable');
    const [table, nextPhase] = [floats(buffer.data), modulatedPhase(u, freq, phase, phasePerCycle)];
    u.rewindAfterStart();
    return u.either(usable, () => u.samples(() => readWavetable(table, entryMask, nextPhase())));
  }),
);

/** Reads plain samples, without interpolation. */
export const OscN = ugen('OscN', WITH_PHASE, (u, { bufnum, freq, phase }) =>
  withBuffer(u, bufnum, 'read', (buffer) => {
    const { usable, entryMask, phasePerCycle } = cycleOf(u, buffer.samples.get(), 'samples');
    const [table, nextPhase] = [
      floats(buffer.data),
      modulatedPhase(u, freq, phase, phasePerCycle, summedRamp),
    ];
    u.rewindAfterStart();
    return u.either(usable, () => u.samples(() => table.at(entryOf(nextPhase(), entryMask))));
  }),
);

/** The sum of two wavetable oscillators, `beats` hertz apart. */
export const COsc = ugen(
  'COsc',
  { rates: 'ar kr', inputs: ['bufnum', 'freq', 'beats'] },
  (u, { bufnum, freq, beats }) =>
    withBuffer(u, bufnum, 'read', (buffer) => {
      const { usable, entryMask, phasePerCycle } = cycleOf(u, buffer.samples.get(), 'wavetable');
      const [centre, detune] = [freq, beats.mul(0.5)].map((hertz) => phaseStep(u, f64(hertz), phasePerCycle));
      const [table, upper, lower] = [floats(buffer.data), u.state(i32), u.state(i32)];
      const [fast, slow] = [centre.add(detune), centre.sub(detune)];
      u.rewindAfterStart();
      return u.either(usable, () =>
        u.samples(() =>
          readWavetable(table, entryMask, advance(upper, fast)).add(
            readWavetable(table, entryMask, advance(lower, slow)),
          ),
        ),
      );
    }),
);
