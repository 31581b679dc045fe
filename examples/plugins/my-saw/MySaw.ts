import { f64, select, ugen } from 'kilonova/plugin';

/** A sawtooth from -1 to 1, which starts at `iphase`. */
export const MySaw = ugen('MySaw', { rates: 'ar kr', inputs: ['freq', 'iphase'] }, (u, { freq, iphase }) => {
  const phase = u.state(f64, iphase); // lasts from block to block
  u.startWith(() => iphase); // what later units see when the synth starts
  return u.samples(() => {
    const now = phase.get();
    const next = now.add(f64(freq).mul(2 / u.sampleRate));
    phase.set(select(next.ge(1), next.sub(2), select(next.lt(-1), next.add(2), next)));
    return now;
  });
});
