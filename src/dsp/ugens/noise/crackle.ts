import { f32, random, ugen } from '../kit.js';

/** A chaotic recurrence that sounds like crackling. */
export const Crackle = ugen('Crackle', { rates: 'ar kr', inputs: ['chaos'] }, (u, { chaos }) => {
  const [y1, y2, gain] = [u.state(f32, () => random(u).unipolarDouble()), u.state(f32), chaos.get()];
  return u.samples(() => {
    const y0 = y1.mul(gain).sub(y2).sub(0.05).abs();
    y2.set(y1);
    y1.set(y0);
    return y0;
  });
});
