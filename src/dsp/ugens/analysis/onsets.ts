/** Onsets: whitens each frame, measures its novelty, and fires where that rises above its recent median. */
import { target } from '../../../memory/target.js';
import { text } from '../../runtime/events.js';
import { allocateForSynth } from '../../runtime/synth-memory.js';
import {
  type Float,
  type Floats,
  type Int,
  bool,
  exp,
  f32,
  f64,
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
import { heldMeasure, readFrame } from './frames.js';
import { NOVELTIES } from './novelty.js';
import { RunningMedian } from './running-median.js';

const LONGEST_SPAN = 1024;
/** Each bin's peak, and the three arrays of its `Past`. */
const ARRAYS = 4;

/** Set up at the first frame. `memory` holds the arrays, and then the median. */
const Detector = struct({
  memory: 'i32',
  bins: 'i32',
  type: 'i32',
  span: 'i32',
  relaxation: 'f32',
  novelty: 'f32',
  excess: 'f32',
  resting: 'i32',
});

/** Adaptive whitening: divides each magnitude by its own slowly falling peak. */
function whiten(magnitudes: Floats, peaks: Floats, count: Int, relaxation: Float, floor: Float): void {
  repeatInVectors(count, (bin) => {
    const [magnitude, peak] = [magnitudes.at(bin), peaks.at(bin)];
    peak.set(select(magnitude.lt(peak), peak.sub(magnitude).mul(relaxation).add(magnitude), magnitude));
    magnitude.set(magnitude.div(peak.max(floor)));
  });
}

/** Sets the detector's `novelty`, and returns how far that lies above the median. */
const excessNovelty = kernel(
  'Onsets',
  [i32, f32, i32, f32, f32, f32, f32, bool],
  f32,
  (frame, chain, address, odftype, relaxtime, medianspan, floor, whitens) => {
    const detector = view(Detector, address);
    const { bins, first: magnitudes, second: phases, nyquist, spare } = readFrame(frame, chain, 'polar');
    when(detector.memory.eq(0), () => {
      detector.bins.set(bins);
      detector.type.set(i32(odftype).clip(0, NOVELTIES.length - 1));
      detector.span.set(i32(medianspan).clip(1, LONGEST_SPAN));
      // By 20 dB in `relaxtime`, if frames overlap by half.
      const hops = relaxtime.mul(target().config.sampleRate).div(bins);
      detector.relaxation.set(select(relaxtime.eq(0), 0, exp(hops.divInto(Math.log(0.1)))));
      const bytes = bins.add(1).mul(ARRAYS).add(detector.span.shl(1)).shl(2);
      detector.memory.set(allocateForSynth(frame, f64(bytes), text('Onsets')));
      returnIf(detector.memory.eq(0), f32(0));
      zeroBytes(detector.memory, bytes);
    });
    const count = detector.bins.get();
    const arrayAt = (index: number) => floats(detector.memory).from(count.add(1).mul(index));
    const [peaks, ...past] = Array.from({ length: ARRAYS }, (_, index) => arrayAt(index));

    magnitudes.at(count).set(nyquist);
    when(bins.ne(count), () => {
      for (const array of [magnitudes, phases]) zeroBytes(array.address, count.add(4).shl(2));
    });
    repeatInVectors(count.add(1), (bin) => magnitudes.at(bin).set(magnitudes.at(bin).abs()));
    when(whitens, () => whiten(magnitudes, peaks, count.add(1), detector.relaxation.get(), floor));
    const edges = [magnitudes.at(0).get(), magnitudes.at(count).get()];
    magnitudes.at(count).set(0);

    const inner = { count: count.sub(1), magnitudes: magnitudes.from(1), phases: phases.from(1), edges };
    const before = { magnitudes: past[0], phases: past[1], turns: past[2] };
    const novelty = variable(f32);
    switchOn(
      detector.type,
      NOVELTIES.map((measure) => () => novelty.set(measure(inner, before, spare))),
    );
    detector.novelty.set(novelty);

    const median = new RunningMedian(arrayAt(ARRAYS).address, detector.span.get());
    median.add(novelty);
    const { lower, upper } = median.middle;
    return novelty.sub(lower.add(upper).mul(0.5));
  },
);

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
  },
  (u, { chain, threshold, odftype, relaxtime, floor, mingap, medianspan, whtype, rawodf }) => {
    const detector = u.record(Detector);
    const givesNovelty = u.state(bool, () => rawodf.gt(0));
    u.startWith(() => 0);
    return heldMeasure(u, chain, 6, () => {
      const whitens = i32(whtype).ne(0);
      const excess = excessNovelty(
        u.frame,
        chain,
        detector.address,
        odftype,
        relaxtime,
        medianspan,
        floor,
        whitens,
      );
      const { resting } = detector;
      const fires = resting.eq(0).and(excess.gt(threshold)).and(detector.excess.le(threshold));
      detector.excess.set(excess);
      // A negative gap never ends.
      resting.set(select(fires, i32(mingap), resting.sub(i32(resting.gt(0)))));
      return select(givesNovelty, detector.novelty, f32(fires));
    });
  },
);
