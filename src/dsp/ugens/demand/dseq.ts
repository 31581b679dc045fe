/** Dseq, Dser, Dshuf, Drand, Dxrand and Dwrand: the items of a list in some order. An item that is a stream plays to its end. */
import {
  type Input,
  type Int,
  type Unit,
  type Var,
  bool,
  breakIf,
  f32,
  i32,
  ints,
  random,
  repeat,
  returnIf,
  select,
  ugen,
  variable,
  warnOnce,
  when,
} from '../kit.js';
import { Items } from './items.js';
import { Length, stream } from './stream.js';

/** A way through a list. */
interface Order {
  /** Sets the place at a reset. */
  begin(): void;
  /** Sets the next place. */
  advance(): void;
  /** The length counts whole passes through the list, and not items. */
  readonly countsPasses?: boolean;
  /** Of an audio signal it takes the block's first sample. */
  readonly coarse?: boolean;
  /** The item at the current place, if that is not just its index. */
  item?(): Int;
  /** How many empty streams in a row it passes over. Then it repeats its last value. */
  readonly patience?: number;
}

const PATIENCE = 1024;

function playList(
  u: Unit,
  repeats: Input,
  list: readonly Input[],
  orderOf: (place: Var<Int>, size: number) => Order,
): void {
  const [items, length] = [new Items(u, list), new Length(u, repeats)];
  const [place, entered, last] = [u.state(i32), u.state(bool), u.state(f32)];
  const order = orderOf(place, items.size);

  const tryItem = (position: Int) => {
    last.set(select(length.isSpent, NaN, last));
    length.endIfSpent();
    const index = (order.item?.() ?? place).get();
    const nested = variable(bool);
    items.ifStream(index, (item) => {
      nested.set(true);
      when(entered.not(), () => item.reset());
    });
    const value = items.pull(index, order.coarse ? select(nested, position, 1) : position);
    const empty = nested.and(value.isNaN());
    entered.set(nested.and(empty.not()));
    when(entered.not(), () => {
      order.advance();
      when(place.eq(0).or(!order.countsPasses), () => length.spend());
    });
    last.set(select(empty, last, value));
    returnIf(empty.not(), value);
  };
  const next = (position: Int) => {
    length.learn(position);
    repeat(order.patience ?? PATIENCE + items.size, () => tryItem(position));
    warnOnce(u, true, 'empty sequence');
    return last;
  };
  stream(u, next, () => {
    length.reset();
    entered.set(false);
    order.begin();
  });
}

const listed = (name: string, orderOf: (u: Unit, place: Var<Int>, size: number) => Order) =>
  ugen(name, { rates: 'dr', inputs: ['repeats'] }, (u, { repeats }) =>
    playList(u, repeats, u.rest, (place, size) => orderOf(u, place, size)),
  );

const inTurn = (place: Var<Int>, size: number): Order => ({
  begin: () => place.set(0),
  advance: () => place.set(select(place.lt(size - 1), place.add(1), 0)),
});

const byDraws = (draw: () => void): Order => ({ begin: draw, advance: draw });

export const Dser = listed('Dser', (_, place, size) => ({ ...inTurn(place, size), coarse: true }));

export const Dseq = listed('Dseq', (_, place, size) => ({
  ...inTurn(place, size),
  countsPasses: true,
  patience: size + 3,
}));

/** Each reset shuffles the last order again. */
export const Dshuf = listed('Dshuf', (u, place, size) => {
  const order = ints(u.memory(4 * size));
  u.onStart(() => repeat(size, (i) => order.at(i).set(i)));
  const begin = () => {
    place.set(0);
    repeat(size - 1, (i) => {
      const [here, there] = [order.at(i), order.at(random(u).below(i.subFrom(size)).add(i))];
      const item = here.get();
      here.set(there);
      there.set(item);
    });
  };
  return { ...inTurn(place, size), begin, countsPasses: true, item: () => order.at(place) };
});

export const Drand = listed('Drand', (u, place, size) => byDraws(() => place.set(random(u).below(size))));

/** Never the same item twice in a row. */
export const Dxrand = listed('Dxrand', (u, place, size) =>
  byDraws(() => {
    const other = random(u).below(size - 1);
    place.set(select(other.lt(place), other, other.add(1)).min(size - 1));
  }),
);

/** If the weights add up to less than a draw, the last item comes again. */
export const Dwrand = ugen('Dwrand', { rates: 'dr', inputs: ['repeats', 'size'] }, (u, { repeats, size }) => {
  if (2 * (size.constant ?? NaN) !== u.rest.length) throw new Error('it needs one weight for each item');
  const weights = new Items(u, u.rest.slice(0, size.constant));
  playList(u, repeats, u.rest.slice(size.constant), (place) =>
    byDraws(() => {
      const drawn = random(u).unipolar();
      const sum = variable(f32);
      repeat(weights.size, (i) => {
        sum.set(sum.add(weights.pull(i, i32(1))));
        place.set(select(sum.ge(drawn), i, place));
        breakIf(sum.ge(drawn));
      });
    }),
  );
});
