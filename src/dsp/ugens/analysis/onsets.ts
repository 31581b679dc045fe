/** Onsets: 1 for a frame when a measure of change in the whitened spectrum rises above its recent median. */
import { target } from '../../../memory/target.js';
import { text } from '../../runtime/events.js';
import { allocateForSynth } from '../../runtime/synth-memory.js';
import {
  type Float,
  type Floats,
  bool,
  exp,
  f32,
  floats,
  i32,
  kernel,
  repeatInVectors,
  returnIf,
  select,
  struct,
  switchOn,
  ugen,
  variable,
  view,
  when,
  zeroBytes,
} from '../kit.js';
import { ranked, remember } from './arrays.js';
import { type Bins, binsOf, heldBetweenFrames } from './bins.js';
import { ONSET_FUNCTIONS, principal } from './onset-functions.js';

const LONGEST_MEDIAN = 1024;
const ARRAYS = 4;

/** The first frame fixes all of these. `memory` holds `span` strengths, then the arrays of `count` floats. */
const Detector = struct({ memory: 'i32', count: 'i32', type: 'i32', span: 'i32', relaxation: 'f32' });

/** Divides each magnitude by its own slowly falling peak. */
function whiten({ parts: [magnitudes], count }: Bins, peaks: Floats, relaxation: Float, floor: Float): void {
  repeatInVectors(count, (bin) => {
    const magnitude = magnitudes.at(bin).get();
    const peak = magnitude.add(peaks.at(bin).sub(magnitude).max(0).mul(relaxation));
    peaks.at(bin).set(peak);
    magnitudes.at(bin).set(magnitude.div(floor.max(peak)));
  });
}

const strengthOf = kernel(
  'Onsets',
  [i32, f32, i32, i32, i32, f32, f32, bool],
  f32,
  (frame, chain, address, type, span, relaxTime, floor, whitens) => {
    const detector = view(Detector, address);
    const bins = binsOf(frame, chain, 'polar');
    const { count } = bins;
    when(detector.count.eq(0), () => {
      detector.type.set(type.clip(0, ONSET_FUNCTIONS.length - 1));
      detector.span.set(span.clip(1, LONGEST_MEDIAN));
      // Peaks fall by 20 dB in the relaxation time, if frames overlap by half.
      const hopSeconds = f32(bins.size).div(2 * target().config.sampleRate);
      detector.relaxation.set(select(relaxTime.eq(0), 0, exp(hopSeconds.mul(-Math.LN10).div(relaxTime))));
      const bytes = count.mul(ARRAYS).add(detector.span).shl(2);
      detector.memory.set(allocateForSynth(frame, bytes, text('Onsets')));
      returnIf(detector.memory.eq(0), f32(0));
      zeroBytes(detector.memory, bytes);
      detector.count.set(count);
    });
    returnIf(count.ne(detector.count), f32(0));

    const array = (index: number) => floats(detector.memory).from(count.mul(index).add(detector.span));
    const [peaks, past] = [array(0), { magnitudes: array(1), phases: array(2), turns: array(3) }];
    const [magnitudes, phases] = bins.parts;
    repeatInVectors(count, (bin) => magnitudes.at(bin).set(magnitudes.at(bin).abs()));
    when(whitens, () => whiten(bins, peaks, detector.relaxation.get(), floor));
    const strength = variable(f32);
    switchOn(
      detector.type,
      ONSET_FUNCTIONS.map((measure) => () => strength.set(measure(bins, past))),
    );
    repeatInVectors(count, (bin) => {
      past.turns.at(bin).set(principal(phases.at(bin).sub(past.phases.at(bin))));
      past.phases.at(bin).set(phases.at(bin));
      past.magnitudes.at(bin).set(magnitudes.at(bin));
    });
    return strength;
  },
);

const aboveMedian = kernel('Onsets median', [i32, f32], f32, (address, strength) => {
  const { memory, span } = view(Detector, address);
  returnIf(memory.eq(0), f32(0));
  remember(floats(memory), span, strength);
  const [lower, upper] = [span.sub(1), span].map((end) => ranked(memory, span, end.shr(1)));
  return strength.sub(lower.add(upper).mul(0.5));
});

export const Onsets = ugen(
  'Onsets',
  {
    rates: 'kr',
    inputs: [
      'chain',
      'threshold',
      'odftype',
      'relaxtime',
      'floor',
      'mingap',
      'medianspan',
      'whtype',
      'rawodf',
    ],
    defaults: { whtype: 1, rawodf: 0 },
  },
  (u, { chain, threshold, odftype, relaxtime, floor, mingap, medianspan, whtype, rawodf }) => {
    const { address } = u.record(Detector);
    const [isRaw, lastExcess, gap] = [u.state(bool, rawodf.gt(0)), u.state(f32), u.state(i32)];
    return heldBetweenFrames(u, chain, () => {
      const [type, span, whitens] = [i32(odftype), i32(medianspan), i32(whtype).ne(0)];
      const strength = strengthOf(u.frame, chain, address, type, span, relaxtime, floor, whitens);
      const excess = aboveMedian(address, strength);
      const isOnset = gap.eq(0).and(excess.gt(threshold)).and(lastExcess.le(threshold));
      lastExcess.set(excess);
      gap.set(select(isOnset, i32(mingap), gap.sub(i32(gap.ne(0)))));
      return select(isRaw, strength, f32(isOnset));
    });
  },
);
