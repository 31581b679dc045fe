import { ugen, withRandom } from '../kit.js';

export const WhiteNoise = ugen('WhiteNoise', { rates: 'ar kr', inputs: [] }, (u) =>
  withRandom(u, (random) => u.samples(() => random.bipolar())),
);
