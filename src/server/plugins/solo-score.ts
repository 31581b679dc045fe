/** A score that plays one unit alone, for a plug-in's tests. */
import { RATES } from '../../dsp/synthdef.js';
import { blob, encodeBundle, encodeMessage, int, string } from '../osc/encode.js';

const DEF_NAME = 'test';
const CONSTANT = -1;
const AUDIO = RATES.indexOf('audio');

/** A unit or `CONSTANT`, and the number of its output or of the constant. */
type Source = [number, number];

const words = (...values: number[]) => Buffer.from(Int32Array.from(values).buffer).swap32();
const short = (value: number) => words(value).subarray(2);
const text = (value: string) => Buffer.concat([Buffer.of(Buffer.byteLength(value)), Buffer.from(value)]);

function soloDef(name: string, inputs: readonly unknown[], outputs: number): Buffer {
  const constants: number[] = [];
  const units: Buffer[] = [];
  const constant = (value: number): Source => [CONSTANT, constants.push(value) - 1];
  const unit = (ugen: string, sources: Source[], count: number) => {
    const head = [text(ugen), Buffer.of(AUDIO), words(sources.length, count), short(0)];
    const index =
      units.push(Buffer.concat([...head, words(...sources.flat()), Buffer.alloc(count, AUDIO)])) - 1;
    return Array.from({ length: count }, (_, output): Source => [index, output]);
  };
  // The input buses follow the outputs.
  const signals = unit('In', [constant(outputs)], inputs.filter((it) => typeof it !== 'number').length);
  const sources = inputs.flatMap((it) => (typeof it === 'number' ? [constant(it)] : signals.splice(0, 1)));
  unit('Out', [constant(0), ...unit(name, sources, outputs)], 0);
  return Buffer.concat([
    ...[Buffer.from('SCgf'), words(2), short(1), text(DEF_NAME)],
    ...[words(constants.length), Buffer.from(Float32Array.from(constants).buffer).swap32()],
    // It has no controls, and no variants.
    ...[words(0, 0, units.length), ...units, short(0)],
  ]);
}

/** Each input that is not a number comes from the next input bus. */
export function soloScore(
  name: string,
  inputs: readonly unknown[],
  outputs: number,
  seconds: number,
): Buffer[] {
  const receive = encodeMessage('/d_recv', [blob(soloDef(name, inputs, outputs))]);
  return [
    encodeBundle(0, [receive, encodeMessage('/s_new', [string(DEF_NAME), int(1)])]),
    encodeBundle(seconds, []),
  ];
}
