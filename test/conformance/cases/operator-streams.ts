import {
  BINARY_OPERATORS,
  UNARY_OPERATORS,
  binary,
  dr,
  kr,
  unary,
  type Case,
  type Family,
  type Input,
} from '../index.js';

const demanded = (name: string, streams: () => Input[]): Case => ({
  name,
  seed: 3,
  seconds: 0.07,
  signals: ({ trigger, gate }) => {
    const [next, reset] = [trigger('kr').max(trigger('kr')), gate('kr').not()];
    return streams().map((stream) => kr('Demand', next, reset, stream));
  },
});
const list = (...values: number[]) => dr('Dseq', 1, values);

export default [
  demanded('UnaryOpUGen at demand rate', () =>
    UNARY_OPERATORS.map((name) => unary(name, list(0.3, 0.9, 0.6, 0.1))),
  ),
  demanded('BinaryOpUGen at demand rate', () =>
    BINARY_OPERATORS.map((name) => binary(name, list(6.3, 0.9, 4.1, 12, 5), list(2, 3.7, 4.1, 8))),
  ),
] satisfies Family;
