/** DetectSilence: 1, and a done action, once a signal that has sounded stays below a level for so long. */
import { bool, f32, f64, i32, select, ugen, variable, when } from '../kit.js';

const NOT_YET_HEARD = -1;

export const DetectSilence = ugen(
  'DetectSilence',
  { rates: 'ar kr', inputs: ['input', 'amp', 'time', 'doneAction'] },
  (u, { input, amp, time, doneAction }) => {
    const threshold = amp.get();
    const quietSamples = u.state(i32, NOT_YET_HEARD);
    const limit = i32(f64(time).mul(u.sampleRate)).max(1);
    u.startWith(() => 0);

    const detected = variable(bool, false);
    const count = () =>
      u.samples(() => {
        const longer = quietSamples.add(i32(quietSamples.below(2 ** 31 - 1)));
        quietSamples.set(select(input.abs().gt(threshold), i32(0), longer));
        const silent = quietSamples.ge(limit);
        detected.set(detected.or(silent));
        return f32(silent);
      });
    // Most blocks end on a loud sample, and are too short to reach the limit before it.
    const last = input.isAudio && u.length > 1 ? u.samplesOf(input).at(u.length - 1) : input;
    const sounding = last
      .abs()
      .gt(threshold)
      .and(quietSamples.le(limit.sub(u.length)));
    const output = u.either(sounding.not(), count);
    when(sounding, () => quietSamples.set(0));
    when(detected, () => u.doneAction(doneAction));
    return output;
  },
);
