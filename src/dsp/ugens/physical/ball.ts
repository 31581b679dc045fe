/** A ball that bounces on a floor, whose height is the input. */
import { type Float, f32, f64, ugen, variable, when, withRandom } from '../kit.js';

interface Model {
  readonly precision: typeof f32;
  /** How hard a near floor drags the ball along, per second. */
  readonly stickiness: number;
  /** The most speed that chance adds to a bounce, per unit of gravity. */
  readonly jitter: number;
  heard(height: Float, impact: Float): Float;
}

const bouncing = (name: string, { precision, stickiness, jitter, heard }: Model) =>
  ugen(
    name,
    { rates: 'ar kr', inputs: ['floor', 'gravity', 'damp', 'friction'] },
    (u, { floor, gravity, damp, friction }) => {
      const [height, lastFloor] = [u.state(precision, floor), u.state(precision, floor)];
      const velocity = u.state(f32);
      const [g, kept] = [gravity.get(), damp.subFrom(1)];
      const [fall, stickyWithin] = [g.mul(1 / u.sampleRate), precision(friction).mul(g)];
      const fastest = f32(1 / u.sampleRate).mul(1000);
      const grip = f32(1 / u.sampleRate).mul(stickiness);
      return withRandom(u, (random) =>
        u.samples(() => {
          const [ground, impact] = [precision(floor), variable(f32)];
          velocity.set(velocity.sub(fall));
          height.set(height.add(velocity));
          const gap = height.sub(ground);
          const closing = ground.sub(lastFloor).clip(fastest.neg(), fastest).sub(velocity);
          lastFloor.set(ground);
          const rest = () => {
            velocity.set(0);
            height.set(ground.add(fall));
          };
          const drag = () => {
            velocity.set(f32(closing).mul(grip).add(velocity));
            height.set(ground.sub(height).mul(grip).add(height));
          };
          const bounce = () => {
            height.set(ground.sub(gap));
            impact.set(f32(closing).mul(kept));
            velocity.set(impact.add(random.unipolar().mul(jitter).mul(g)));
          };
          when(
            gap.abs().lt(stickyWithin),
            () => when(f64(gap.abs()).lt(f64(stickyWithin).mul(0.005)), rest, drag),
            () => when(gap.le(0), bounce),
          );
          return heard(height, impact);
        }),
      );
    },
  );

/** Gives the ball's height. */
export const Ball = bouncing('Ball', {
  precision: f32,
  stickiness: 1000,
  jitter: 0.00005,
  heard: (height) => height,
});

/** Gives the ball's speed at each bounce, as a trigger. */
export const TBall = bouncing('TBall', {
  precision: f64,
  stickiness: 10000,
  jitter: 0.001,
  heard: (_, impact) => impact,
});
