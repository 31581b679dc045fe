/** Filters with fixed zeros and no feedback: LPZ1, HPZ1, Slope, LPZ2, HPZ2, BPZ2 and BRZ2. */
import { type Float, type Unit, ugen } from '../kit.js';
import { history } from './sections.js';

/** The past starts out equal to the first sample. */
const fixedZeros = (name: string, order: number, formula: (x: Float[], u: Unit) => Float) =>
  ugen(name, { rates: 'ar kr', inputs: ['input'] }, (u, { input }) => {
    const recent = history(u, input, Array<Float>(order).fill(input));
    return u.samples(() => formula(recent(), u));
  });

export const FIXED_ZEROS = [
  fixedZeros('LPZ1', 1, ([x0, x1]) => x0.add(x1).mul(0.5)),
  fixedZeros('HPZ1', 1, ([x0, x1]) => x0.sub(x1).mul(0.5)),
  fixedZeros('Slope', 1, ([x0, x1], u) => x0.sub(x1).mul(u.sampleRate)),
  fixedZeros('LPZ2', 2, ([x0, x1, x2]) => x0.add(x1).add(x1.add(x2)).mul(0.25)),
  fixedZeros('HPZ2', 2, ([x0, x1, x2]) => x0.sub(x1).sub(x1.sub(x2)).mul(0.25)),
  fixedZeros('BPZ2', 2, ([x0, , x2]) => x0.sub(x2).mul(0.5)),
  fixedZeros('BRZ2', 2, ([x0, , x2]) => x0.add(x2).mul(0.5)),
];
