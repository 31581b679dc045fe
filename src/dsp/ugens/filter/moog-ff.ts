/** MoogFF: four one-pole low-passes in a loop without delay, after Fontana's model of the Moog ladder. */
import { f64, tan, ugen, when, flushed } from '../kit.js';
import { gliding, inLine, primed } from './gliding.js';

export const MoogFF = ugen(
  'MoogFF',
  { rates: 'ar kr', inputs: ['input', 'freq', 'gain', 'reset'] },
  (u, { input, freq, gain, reset }) => {
    const stages = [0, 1, 2, 3].map(() => u.state(f64));
    when(reset.gt(0), () => stages.forEach((stage) => stage.set(0)));
    const [b, a] = u.memo([freq], () => {
      // scsynth's π is single precision here, which an oscillating filter's pitch would give away.
      const warped = tan(f64(freq).mul(Math.fround(Math.PI) / u.sampleRate)).max(0);
      return [warped, warped.sub(1)].map((each) => each.div(warped.add(1)));
    });
    const [k] = gliding(u, primed(inLine), [gain], () => [gain.clip(0, 4)]);
    const square = b.squared();
    const through = square.squared();
    return u.samples(() => {
      // What the ladder would give without input. Solving the loop for that leaves what enters the ladder.
      const [s1, s2, s3, s4] = stages;
      const ringing = s4.add(b.mul(s3)).add(square.mul(s2.add(b.mul(s1))));
      const scale = through.mul(k).add(1).divInto(1);
      const entering = scale.mul(input).sub(scale.mul(k).mul(ringing));
      return stages.reduce((x, stage) => {
        const fed = b.mul(x);
        const y = fed.add(stage);
        stage.set(flushed(fed.sub(a.mul(y))));
        return y;
      }, entering);
    });
  },
);
