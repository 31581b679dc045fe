// The planner reorders synths by what their UGens declare. So a UGen whose code can reach other nodes must say so.
import t from 'tap';
import { type UGen, ugen } from '../../src/dsp/builder/ugen.js';
import { trace } from '../../src/dsp/compiler/trace.js';
import { actOnNode, doneAction } from '../../src/dsp/runtime/node-actions.js';
import { SynthDefError, readSynthDefs } from '../../src/dsp/synthdef.js';
import { UGENS } from '../../src/dsp/ugens/index.js';
import { compileFor } from '../../src/memory/target.js';
import { i32, procedure } from '../../src/wasm/index.js';
import { type Block, walk } from '../../src/wasm/ir.js';
import { callbacksOf, recordKernel } from '../../src/wasm/kernel.js';
import { type Rate, controls, synthDef, unit } from '../support/synthdef.js';
import { testWorld } from '../support/world.js';

const world = testWorld();
const kernelsThatAct = new Map([doneAction, actOnNode].map(({ callee }) => [callee.name, true]));

function acts(block: Block): boolean {
  const names: string[] = [];
  // A demand stream's name has a # in it. Its body is looked at with its own unit.
  walk(block, ({ callee }) => void (callee && !callee.name.includes('#') && names.push(callee.name)));
  return names.some((name) => {
    // An import has no body: it acts only through the kernels that it calls back.
    const callbacks = callbacksOf(name);
    if (callbacks) return callbacks.some((it) => kernelsThatAct.get(it) ?? acts(recordKernel(it).body));
    if (!kernelsThatAct.has(name)) kernelsThatAct.set(name, acts(recordKernel(name).body));
    return kernelsThatAct.get(name);
  });
}

/** How a unit is tried: so many of its first inputs are controls, and the others, with `rest` more, are ones. */
const ATTEMPTS = [Infinity, 4, 1, 0].flatMap((variable) =>
  [0, 16, 12, 6, 3, 2].map((rest) => ({ variable, rest })),
);

/** The UGen's start and its block, with as many inputs unknown as it allows. */
function traced(subject: UGen, rate: Rate) {
  const ugens = new Map([...UGENS, [subject.name, subject]]);
  for (const { variable, rest } of ATTEMPTS) {
    const bytes = synthDef('subject', () => {
      const { any } = controls({ any: 0, b: 0, c: 0, d: 0 });
      const length = subject.declaration.inputs.length + rest;
      unit(
        { name: subject.name, rate, outputs: 4 },
        Array.from({ length }, (_, i) => (i < variable ? any : 1)),
      );
    });
    try {
      const { start, run } = trace(readSynthDefs(bytes)[0], ugens);
      return [...start, ...run].filter(({ index }) => index > 0);
    } catch (error) {
      if (!(error instanceof SynthDefError)) throw error;
    }
  }
  return undefined;
}

function verdictOn(subject: UGen, rate: Rate) {
  const units = traced(subject, rate);
  if (!units) return 'refused';
  const acting = units.filter(({ block, recording }) => acts([...block, ...(recording.stream?.body ?? [])]));
  if (acting.length === 0) return 'harmless';
  const declares = acting.every(({ recording }) => recording.reached.some(({ space }) => space === 'nodes'));
  return declares ? 'declared' : 'undeclared';
}

const verdictsOn = (subject: UGen) =>
  compileFor(world, () =>
    subject.declaration.rates.split(' ').map((rate) => verdictOn(subject, rate as Rate)),
  );

const verdicts = [...UGENS.values()].map((it) => ({ name: it.name, found: verdictsOn(it) }));
const named = (verdict: string) =>
  verdicts.filter(({ found }) => found.some((it) => it === verdict)).map(({ name }) => name);
t.same(named('undeclared'), [], 'every UGen that acts on nodes calls u.actsOnNodes');
t.same(named('refused'), [], 'every UGen was looked at, at every rate');
t.ok(
  ['EnvGen', 'Line', 'PlayBuf', 'Duty', 'Free', 'Pause'].every((name) => named('declared').includes(name)),
);

const endQuietly = procedure('endQuietly', [i32], (frame) => doneAction(frame, 4));
const Sly = ugen('Sly', { rates: 'kr', inputs: [] }, (u) => endQuietly(u.frame));
t.same(verdictsOn(Sly), ['undeclared'], 'an action is found inside a kernel');
