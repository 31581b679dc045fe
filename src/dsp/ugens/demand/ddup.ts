/** Ddup, Dstutter, Dconst, Dreset and Dpoll: streams that pass another on. */
import { type Int, asText, bool, f32, f64, i32, print, reply, select, ugen, when } from '../kit.js';
import { spelled } from '../../vocabulary/input-lists.js';
import { endIf, rounded, stream } from './stream.js';

/** Repeats each value, and gives it once even if asked for no repeats. */
export const duplicators = ['Ddup', 'Dstutter'].map((name) =>
  ugen(name, { rates: 'dr', inputs: ['n', 'input'] }, (u, { n, input }) => {
    const [held, left] = [u.state(f32), u.state(f64)];
    const next = (position: Int) => {
      when(left.le(0), () => {
        const [value, repeats] = [input.pull(position), n.pull(position)];
        endIf(value.isNaN().or(repeats.isNaN()));
        held.set(value);
        left.set(rounded(repeats));
      });
      left.set(left.sub(1));
      return held;
    };
    stream(u, next, () => {
      left.set(0);
      n.reset();
      input.reset();
    });
  }),
);

/** Values until they add up to a sum. The last is cut to fit. */
export const Dconst = ugen(
  'Dconst',
  { rates: 'dr', inputs: ['sum', 'input', 'tolerance'] },
  (u, { sum, input, tolerance }) => {
    const [total, margin, reached] = [u.state(f32), u.state(f32), u.state(f32)];
    const full = u.state(bool);
    const next = (position: Int) => {
      endIf(full);
      when(total.lt(0), () => {
        total.set(sum.pull(position));
        margin.set(tolerance.pull(position));
      });
      const value = input.pull(position);
      endIf(value.isNaN().or(total.isNaN()).or(margin.isNaN()));
      const [before, after] = [reached.get(), reached.add(value)];
      full.set(after.gt(total).or(total.sub(after).abs().le(margin)));
      reached.set(after);
      return select(full, total.sub(before), value);
    };
    stream(u, next, () => {
      total.set(-1);
      reached.set(0);
      full.set(false);
      u.inputs.forEach((it) => it.reset());
    });
  },
);

/** Resets its input after a value, if the other stream has risen above zero. */
export const Dreset = ugen('Dreset', { rates: 'dr', inputs: ['input', 'reset'] }, (u, { input, reset }) => {
  const previous = u.state(f32);
  const next = (position: Int) => {
    const [value, trigger] = [input.pull(position), reset.pull(position)];
    endIf(value.isNaN());
    when(trigger.gt(0).and(previous.le(0)), () => input.reset());
    previous.set(trigger);
    return value;
  };
  stream(u, next, () => input.reset());
});

/** Prints each value, and with an ID sends it to clients too. */
export const Dpoll = ugen(
  'Dpoll',
  { rates: 'dr', inputs: ['input', 'id', 'run'] },
  (u, { input, id, run }) => {
    const [label] = spelled(u.rest, 'label');
    const next = (position: Int) => {
      const value = input.pull(position);
      when(run.pull(position).gt(0), () =>
        print(u, `${asText(label)}: %g block offset: %d`, value, position.sub(1)),
      );
      when(id.ge(0), () => reply(u, '/tr', i32(id), [value]));
      return value;
    };
    u.stream({ next, reset: () => input.reset() });
  },
);
