import { SCSYNTH } from '../../support/render.js';
import type { Reference } from './families.js';
import { fingerprint, mismatch } from './fingerprint.js';
import { play, type Outcome, type Trace } from './play.js';
import type { Prepared } from './prepare.js';

const bytesOf = ({ values }: Trace) => Buffer.from(values.buffer, values.byteOffset, values.byteLength);
const identical = (a: Trace, b: Trace) => Object.is(a.first, b.first) && bytesOf(a).equals(bytesOf(b));

/** Why an outcome does not match its reference, or nothing if it does. */
export function judge(
  { spec }: Prepared,
  { takes, error }: Outcome,
  fingerprints: string[],
): string | undefined {
  if (error !== undefined) return error;
  for (const [take, { label, traces }] of takes.entries()) {
    for (const [signal, trace] of traces.entries()) {
      if (take > 0 && identical(trace, takes[0].traces[signal])) continue;
      const problem = mismatch(fingerprints[signal], trace, spec);
      if (problem) return `signal ${signal}, ${label}: ${problem}`;
    }
  }
  return undefined;
}

/** Why what scsynth gave cannot serve as a reference, or nothing if it can. */
export function unfit({ spec }: Prepared, { takes, error }: Outcome): string | undefined {
  if (error !== undefined) return `scsynth fails: ${error}`;
  const silent = takes[0].traces.every(
    ({ first, values }) => first === 0 && values.every((value) => value === 0),
  );
  if (silent && !spec.silent) return 'scsynth gives only silence; if that is meant, say `silent: true`';
  return !silent && spec.silent ? 'the case says `silent: true`, but scsynth sounds' : undefined;
}

/** Records references, by case name. scsynth must match each in a second render, with copies and other neighbours. */
export async function record(cases: Prepared[]) {
  const [once, again] = await Promise.all([play(SCSYNTH, cases), play(SCSYNTH, cases.toReversed(), true)]);
  const references = new Map<string, Reference>();
  const problems = new Map<string, string>();
  for (const [prepared, outcome] of once) {
    const { spec, hash } = prepared;
    const fingerprints = outcome.takes[0]?.traces.map((trace) => fingerprint(trace, spec));
    const repeated = () => {
      const problem = judge(prepared, again.get(prepared) as Outcome, fingerprints);
      return problem && `scsynth does not repeat itself (see "Recording" in docs/testing.md): ${problem}`;
    };
    const problem = unfit(prepared, outcome) ?? repeated();
    if (problem) problems.set(spec.name, problem);
    else references.set(spec.name, { hash, fingerprints });
  }
  return { references, problems };
}
