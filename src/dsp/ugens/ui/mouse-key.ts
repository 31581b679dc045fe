/** MouseX, MouseY, MouseButton and KeyState map the pointer and the keys to a range, through a lag. */
import { Desktop, KEY_CODES } from '../../../memory/desktop.js';
import { target } from '../../../memory/target.js';
import {
  type Float,
  type Input,
  type Unit,
  addressOf,
  decayFactor,
  f32,
  i32,
  ints,
  pow,
  select,
  ugen,
  variable,
  view,
  when,
  zapGremlins,
} from '../kit.js';

const desktop = () => view(Desktop, target().map.desktop);

function lagged(u: Unit, goal: Float, lag: Input): Float {
  const [level, keep] = [u.state(f32), u.state(f32)];
  const next = goal.add(level.sub(goal).mul(keep));
  level.set(zapGremlins(next));
  // As in scsynth, a lag takes effect one block late. So the start has none.
  keep.set(u.memo([lag], () => [f32(decayFactor(u, lag))])[0]);
  return next;
}

const axis = (name: string, coordinate: 'x' | 'y') =>
  ugen(
    name,
    { rates: 'kr', inputs: ['minval', 'maxval', 'warp', 'lag'], readsDesktop: true },
    (u, { minval, maxval, warp, lag }) => {
      const position = desktop()[coordinate].get();
      const goal = variable(f32, maxval.sub(minval).mul(position).add(minval));
      when(warp.ne(0), () => goal.set(pow(maxval.div(minval), position).mul(minval)));
      return lagged(u, goal.get(), lag);
    },
  );

export const MouseX = axis('MouseX', 'x');
export const MouseY = axis('MouseY', 'y');

export const MouseButton = ugen(
  'MouseButton',
  { rates: 'kr', inputs: ['minval', 'maxval', 'lag'], readsDesktop: true },
  (u, { minval, maxval, lag }) => lagged(u, select(desktop().button.ne(0), maxval, minval), lag),
);

export const KeyState = ugen(
  'KeyState',
  { rates: 'kr', inputs: ['keycode', 'minval', 'maxval', 'lag'], readsDesktop: true },
  (u, { keycode, minval, maxval, lag }) => {
    const code = i32(keycode).and(KEY_CODES - 1);
    const word = ints(addressOf(desktop().keys)).at(code.shr(5));
    const down = word.shr(code.and(31)).and(1).ne(0);
    return lagged(u, select(down, maxval, minval), lag);
  },
);
