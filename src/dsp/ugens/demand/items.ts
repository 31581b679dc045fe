import { inputTable } from '../../vocabulary/input-table.js';
import {
  type Float,
  type Floats,
  type Input,
  type Int,
  type Unit,
  f32,
  floats,
  variable,
  when,
} from '../kit.js';

export const isStream = (input: Input): boolean => input.rate === 'demand';

/** Inputs to choose from by an index, which must be in range. Fixed ones lie in a table, so long lists need little code. */
export class Items {
  readonly size: number;
  readonly #table: Floats;

  constructor(
    u: Unit,
    private readonly inputs: readonly Input[],
  ) {
    if (inputs.length === 0) throw new Error('its list is empty');
    this.size = inputs.length;
    this.#table = floats(inputTable(u, inputs).address);
  }

  pull(index: Int, position: Int): Float {
    const value = variable(f32, this.#table.at(index));
    this.#visit(
      index,
      (input) => !input.isFixed,
      (input) => value.set(input.pull(position)),
    );
    return value.get();
  }

  reset(index: Int): void {
    this.ifStream(index, (input) => input.reset());
  }

  ifStream(index: Int, act: (input: Input) => void): void {
    this.#visit(index, isStream, act);
  }

  #visit(index: Int, wanted: (input: Input) => boolean, act: (input: Input) => void): void {
    const search = (places: number[]): void => {
      const half = places.length >> 1;
      if (half === 0) return places.forEach((place) => when(index.eq(place), () => act(this.inputs[place])));
      when(
        index.lt(places[half]),
        () => search(places.slice(0, half)),
        () => search(places.slice(half)),
      );
    };
    search(this.inputs.flatMap((input, place) => (wanted(input) ? [place] : [])));
  }
}
