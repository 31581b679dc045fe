import { f32, ugen } from '../kit.js';

/** The force on a damped mass on a spring, which the input pushes. */
export const Spring = ugen(
  'Spring',
  { rates: 'ar kr', inputs: ['input', 'spring', 'damp'] },
  (u, { input, spring, damp }) => {
    const [position, velocity] = [u.state(f32), u.state(f32)];
    const [stiffness, kept] = [spring.mul(1 / u.sampleRate), damp.subFrom(1)];
    return u.samples(() => {
      const force = input.mul(1 / u.sampleRate).sub(position.mul(stiffness));
      velocity.set(force.add(velocity).mul(kept));
      position.set(position.add(velocity));
      return force.mul(u.sampleRate);
    });
  },
);
