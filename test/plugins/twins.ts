// The plug-in of twins.test.ts: built-in UGens, written again with the published API alone.
import * as k from 'kilonova/plugin';

const Pole = k.struct({ level: 'f64' });
const smooth = k.procedure('smooth', [k.i32, k.i32, k.i32, k.i32, k.f64], (state, from, to, count, coef) => {
  const { level } = k.view(Pole, state);
  k.repeat(count, (i) => {
    const input = k.f64(k.floats(from).at(i));
    level.set(input.add(coef.mul(level.sub(input))));
    k.floats(to).at(i).set(level);
  });
});
const distort = k.kernel('distort', [k.f32], k.f32, (x) => x.div(x.abs().add(1)));

export default [
  k.ugen('MyOnePole', { rates: 'ar', inputs: ['input', 'coef'] }, (u, { input, coef }) => {
    const output = u.newSignal();
    smooth(u.record(Pole).address, u.samplesOf(input).address, output.samples.address, u.length, coef);
    return output;
  }),
  k.ugen('MyDistort', { rates: 'ar', inputs: ['input'] }, (u, { input }) => u.samples(() => distort(input))),
  k.ugen('MyWhiteNoise', { rates: 'ar', inputs: [] }, (u) =>
    k.randomSamples(u, (random) => random.bipolar()),
  ),
  k.ugen('MyLatch', { rates: 'ar', inputs: ['input', 'trigger'] }, (u, { input, trigger }) => {
    const [held, fires] = [u.state(k.f32), new k.Trigger(u, trigger)];
    u.startWith(() => 0);
    return u.samples(() => (k.when(fires.fires(), () => held.set(input)), held.get()));
  }),
  k.ugen('MyDseries', { rates: 'dr', inputs: ['length', 'start', 'step'] }, (u, { start, step }) => {
    const count = u.state(k.i32);
    u.stream({
      next(position) {
        count.set(count.add(1));
        return step.pull(position).mul(count.sub(1)).add(start);
      },
      reset: () => count.set(0),
    });
  }),
];
