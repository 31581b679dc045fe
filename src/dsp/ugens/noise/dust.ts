/** Impulses of random height at random times, `density` of them per second. */
import { f32, f64, randomSamples, select, ugen } from '../kit.js';

const dust = (name: string, lowest: number) =>
  ugen(name, { rates: 'ar kr', inputs: ['density'] }, (u, { density }) => {
    const [chance, scale] = u.memo([density], () => {
      const perSample = f32(f64(density).mul(1 / u.sampleRate));
      return [perSample, perSample.divInto(1 - lowest)];
    });
    return randomSamples(u, (random) => {
      const draw = random.unipolar();
      return select(draw.lt(chance), draw.mul(scale).add(lowest), 0);
    });
  });

export const Dust = dust('Dust', 0);
export const Dust2 = dust('Dust2', -1);
