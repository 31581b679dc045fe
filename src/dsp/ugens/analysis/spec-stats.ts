/** Statistics of a frame's magnitudes. */
import { target } from '../../../memory/target.js';
import {
  type Float,
  bool,
  breakIf,
  exp2,
  f32,
  fast,
  i32,
  kernel,
  log2,
  range,
  repeatInVectors,
  select,
  ugen,
  variable,
  vector,
  when,
} from '../kit.js';
import { type Frame, heldMeasure, readFrame } from './frames.js';
import { sumInVectors } from './reductions.js';

const nyquistHertz = () => target().config.sampleRate / 2;

/** Turns complex bins into magnitudes, in `first`. */
function takeMagnitudes({ bins, first, second }: Frame): void {
  repeatInVectors(bins, (bin) =>
    first.at(bin).set(first.at(bin).squared().add(second.at(bin).squared()).sqrt()),
  );
}

const centroid = kernel('SpecCentroid', [i32, f32], f32, (frame, chain) => {
  const { bins, first: magnitudes, nyquist } = readFrame(frame, chain, 'polar');
  magnitudes.at(0).set(0);
  const lanes = vector(f32(0), f32(1), f32(2), f32(3));
  const mass = sumInVectors(bins, (bin) => magnitudes.vectorAt(bin).abs()).add(nyquist.abs());
  const moment = sumInVectors(bins, (bin) => magnitudes.vectorAt(bin).abs().mul(lanes.add(bin)));
  const centre = moment.add(nyquist.abs().mul(bins)).div(mass);
  return select(mass.eq(0), 0, centre.div(bins).mul(nyquistHertz()));
});

const FLATNESS_OF_SILENCE = 0.8;

/** The geometric mean over the arithmetic mean. In the first, an empty bin counts as 1, unless it is DC or Nyquist. */
const flatness = kernel('SpecFlatness', [i32, f32], f32, (frame, chain) => {
  const spectrum = readFrame(frame, chain, 'complex');
  const { bins, first: magnitudes } = spectrum;
  takeMagnitudes(spectrum);
  const [dc, nyquist] = [magnitudes.at(0).get(), spectrum.nyquist.abs()];
  magnitudes.at(0).set(0);
  const octaves = (magnitude: Float) => fast.log2(select(magnitude.eq(0), 1, magnitude));
  const sum = sumInVectors(bins, (bin) => magnitudes.vectorAt(bin)).add(dc.add(nyquist));
  repeatInVectors(bins, (bin) => magnitudes.at(bin).set(octaves(magnitudes.at(bin).get())));
  const logSum = sumInVectors(bins, (bin) => magnitudes.vectorAt(bin)).add(log2(dc.mul(nyquist)));
  const count = bins.add(1);
  return select(sum.eq(0), FLATNESS_OF_SILENCE, exp2(logSum.div(count)).div(sum.div(count)));
});

const percentile = kernel(
  'SpecPcile',
  [i32, f32, f32, bool, bool],
  f32,
  (frame, chain, fraction, interpolates, givesBin) => {
    const spectrum = readFrame(frame, chain, 'complex');
    const { bins, first: cumulative, nyquist } = spectrum;
    takeMagnitudes(spectrum);
    const sum = variable(f32);
    range(0, bins, 1, (bin) => {
      sum.set(sum.add(cumulative.at(bin)));
      cumulative.at(bin).set(sum);
    });
    const goal = sum.add(nyquist.abs()).mul(fraction);
    const result = variable(f32);
    range(1, bins, 1, (bin) => {
      const [below, reached] = [cumulative.at(bin.sub(1)), cumulative.at(bin)];
      const found = reached.lt(goal).not();
      when(found, () => {
        const excess = select(interpolates.and(bin.gt(1)), reached.sub(goal).div(reached.sub(below)), 0);
        // As in scsynth, a bin's number is interpolated the wrong way, and the frequencies are a little low.
        const hertz = excess.subFrom(bin).mul(f32(bins.add(1)).divInto(nyquistHertz()));
        result.set(select(givesBin, excess.add(bin.sub(1)), hertz));
      });
      breakIf(found);
    });
    return result;
  },
);

export const SpecCentroid = ugen('SpecCentroid', { rates: 'kr', inputs: ['chain'] }, (u, { chain }) => {
  u.startWith(() => 0);
  return heldMeasure(u, chain, 2, () => centroid(u.frame, chain));
});

export const SpecFlatness = ugen('SpecFlatness', { rates: 'kr', inputs: ['chain'] }, (u, { chain }) => {
  u.startWith(() => 0);
  return heldMeasure(u, chain, 2, () => flatness(u.frame, chain));
});

export const SpecPcile = ugen(
  'SpecPcile',
  { rates: 'kr', inputs: ['chain', 'fraction', 'interpolate', 'binout'], defaults: { binout: 0 } },
  (u, { chain, fraction, interpolate, binout }) => {
    const [interpolates, givesBin] = [interpolate, binout].map((flag) => u.state(bool, () => flag.gt(0)));
    u.startWith(() => 0);
    return heldMeasure(u, chain, 2, () => percentile(u.frame, chain, fraction, interpolates, givesBin));
  },
);
