// A signal's reference in about 90 characters.
//
// The signal is projected on 48 fixed random vectors of unit variance. The mean square of the differences
// between two signals' projections estimates the energy of their difference, to within about 1 dB.
// Only small differences need measuring, so each projection keeps just 8 bits: it is counted in steps of
// -100 dB of the signal's norm, modulo 256. A gross error scrambles them all, and reads as about -63 dB.
import { createHash } from 'node:crypto';
import { Random } from '../../support/random.js';
import { decibels } from '../../support/render.js';
import type { Case } from './case.js';
import type { Trace } from './play.js';

export const TOLERANCE_DB = -80;
const PROJECTIONS = 48;
const STEP = 1e-5;
const SCRAMBLED_DB = -68;
/** How far a chaotic signal's statistics may stray, as a share of its deviation or its mean step. */
const STATISTICS_TOLERANCE = 0.2;

let vectors: Float32Array[] = [];

function project(values: Float32Array): number[] {
  if (values.length >= (vectors[0]?.length ?? 0)) {
    vectors = Array.from({ length: PROJECTIONS }, (_, index) => {
      const random = new Random(new Random(index).bits());
      return new Float32Array(2 * values.length).map(() => random.float(-1, 1) * Math.sqrt(3));
    });
  }
  return vectors.map((vector) => dot(vector, values));
}

function dot(a: Float32Array, b: Float32Array): number {
  let sum = 0;
  for (let i = 0; i < b.length; i++) sum += a[i] * b[i];
  return sum;
}

/** The values with zeros for NaNs and infinities, and a hash of where those were: empty if there are none. */
function separate(values: Float32Array): { finite: Float32Array; oddities: string } {
  if (Number.isFinite(dot(values, values))) return { finite: values, oddities: '' };
  const places = Array.from(values, (value) => (Number.isFinite(value) ? '' : value)).join();
  return {
    finite: values.map((value) => (Number.isFinite(value) ? value : 0)),
    oddities: createHash('sha256').update(places).digest('hex').slice(0, 8),
  };
}

function statistics(values: Float32Array) {
  const { finite } = separate(values);
  const average = (term: (value: number, i: number) => number) =>
    finite.reduce((sum, value, i) => sum + term(value, i), 0) / (finite.length || 1);
  const mean = average((value) => value);
  const deviation = Math.sqrt(average((value) => (value - mean) ** 2));
  return { mean, deviation, step: average((value, i) => Math.abs(value - finite[Math.max(0, i - 1)])) };
}

/** The values that must agree one by one. */
export const compared = ({ values }: Trace, { chaos }: Pick<Case, 'chaos'>) =>
  values.subarray(0, chaos?.opening);

const rounded = (value: number, digits: number) => Number(value.toPrecision(digits));

/** `first,norm,projections,oddities,mean,deviation,step`, less the empty fields at the end. */
export function fingerprint(trace: Trace, spec: Pick<Case, 'chaos'>): string {
  const { finite, oddities } = separate(compared(trace, spec));
  const norm = rounded(Math.sqrt(dot(finite, finite)), 5);
  const steps = norm === 0 ? [] : project(finite).map((value) => Math.round(value / (norm * STEP)));
  const summary = spec.chaos ? Object.values(statistics(trace.values)).map((value) => rounded(value, 5)) : [];
  const fields = [rounded(trace.first, 7), norm, Buffer.from(steps).toString('base64'), oddities, ...summary];
  return fields.join().replace(/,+$/, '');
}

/** How the trace departs from the one that gave the fingerprint, or nothing if they agree. */
export function mismatch(reference: string, trace: Trace, spec: Pick<Case, 'chaos'>): string | undefined {
  const [first, norm, steps = '', oddities = '', ...summary] = reference.split(',');
  const actual = separate(compared(trace, spec));
  if (actual.oddities !== oddities) return 'NaNs or infinities are not where scsynth has them';
  return (
    valuesMismatch(actual.finite, Number(norm), Buffer.from(steps, 'base64')) ??
    firstMismatch(trace.first, Number(first), Number(norm) / Math.sqrt(actual.finite.length || 1)) ??
    (spec.chaos && statisticsMismatch(trace.values, summary.map(Number)))
  );
}

function valuesMismatch(values: Float32Array, norm: number, steps: Buffer): string | undefined {
  const actualNorm = Math.sqrt(dot(values, values));
  if (norm === 0) return actualNorm === 0 ? undefined : 'sounds where scsynth is silent';
  if (actualNorm === 0) return 'is silent';
  if (Math.abs(actualNorm / norm - 1) > 0.01)
    return `is ${rounded(actualNorm / norm, 3)} times as loud as in scsynth`;
  const errors = project(values).map((value, index) => {
    const difference = value / (norm * STEP) - steps[index];
    return (difference - 256 * Math.round(difference / 256)) * STEP;
  });
  const db = decibels(errors.reduce((sum, error) => sum + error ** 2, 0) / PROJECTIONS, 1);
  if (db <= TOLERANCE_DB) return undefined;
  return db > SCRAMBLED_DB
    ? `differs by more than ${SCRAMBLED_DB} dB`
    : `differs by about ${db.toFixed(0)} dB`;
}

/** A first sample near zero is judged against the level of the signal that follows. */
function firstMismatch(actual: number, expected: number, level: number): string | undefined {
  const allowed = Math.max(Math.abs(expected), level) * 10 ** (TOLERANCE_DB / 20);
  const agrees = Number.isFinite(expected)
    ? Math.abs(actual - expected) <= allowed
    : Object.is(actual, expected);
  return agrees ? undefined : `the constructor's sample is ${rounded(actual, 7)}, and ${expected} in scsynth`;
}

function statisticsMismatch(values: Float32Array, [mean, deviation, step]: number[]): string | undefined {
  const expected = { mean, deviation, step };
  for (const [name, value] of Object.entries(statistics(values))) {
    const allowed =
      STATISTICS_TOLERANCE * (name === 'step' ? step : deviation) + 1e-4 * Math.abs(expected[name]);
    if (Math.abs(value - expected[name]) > allowed)
      return `its ${name} is ${rounded(value, 4)}, and ${expected[name]} in scsynth`;
  }
  return undefined;
}
