/**
 * Between complex and polar bins. scsynth looks both ways up in coarse tables, without interpolation.
 * Its errors reach -60 dB, so the conversions here take the same steps.
 */
import { Buffer } from '../../../memory/records.js';
import { f32, f64, floats, i32, procedure, select, view, when } from '../../../wasm/index.js';
import { fit, nearestInt, polynomial } from '../../math/index.js';
import { type Bin, Spectrum } from './spectrum.js';
import type { BufferView } from '../buffers.js';
import { table } from '../tables.js';

/** The values of `Buffer.coordinates`. A buffer that has held no spectrum yet has neither. */
export const Coordinates = { complex: 1, polar: 2 } as const;
export type Coordinates = keyof typeof Coordinates;

const SLOPE_STEPS = 1024;
const ANGLE_STEPS = 8192;

/** The angle of each slope from -1 to 1, measured from each of the four half-axes: +re, -re, +im, -im. */
const angles = table('polar angles', 4 * (2 * SLOPE_STEPS + 1), (index) => {
  const angle = Math.fround(Math.atan((index >> 2) / SLOPE_STEPS - 1));
  return [angle, Math.PI + angle, Math.PI / 2 - angle, 1.5 * Math.PI - angle][index & 3];
});

/** `sin(πx) / x` and `cos(πx)` in `x²`, for half of an angle, with `x` from -1/2 to 1/2. */
const HALF_SINE = fit((z) => Math.sin(Math.PI * Math.sqrt(z)) / Math.sqrt(z), 0, 0.25, 5);
const HALF_COSINE = fit((z) => Math.cos(Math.PI * Math.sqrt(z)), 0, 0.25, 5);

function polarOf([re, im]: Bin): Bin {
  const nearReal = re.abs().gt(im.abs());
  const [along, across] = [select(nearReal, re, im), select(nearReal, im, re)];
  const sounds = along.abs().gt(0);
  const step = across.div(along).mulAdd(SLOPE_STEPS, SLOPE_STEPS).max(0).roughInt();
  const slope = f32(step).mulAdd(1 / SLOPE_STEPS, -1);
  const axis = select(nearReal.not(), i32(2), 0).add(along.bits().shrUnsigned(31));
  return [
    select(sounds, slope.mulAdd(slope, 1).sqrt().mul(along.abs()), 0),
    select(sounds, angles().at(step.shl(2).add(axis)), 0),
  ];
}

/** Only the steps are scsynth's: working out their sines is quicker than gathering them. */
function complexOf([magnitude, phase]: Bin): Bin {
  const step = nearestInt(
    f64(phase)
      .mul(ANGLE_STEPS / (2 * Math.PI))
      .trunc(),
  );
  const turns = f32(step.shl(32 - Math.log2(ANGLE_STEPS))).mul(2 ** -32);
  const square = turns.squared();
  const [sine, cosine] = [polynomial(square, HALF_SINE).mul(turns), polynomial(square, HALF_COSINE)];
  const twice = sine.mul(magnitude.add(magnitude));
  return [twice.mulSubFrom(sine, magnitude), twice.mul(cosine)];
}

export const spectrumIn = (buffer: BufferView) => new Spectrum(floats(buffer.data), buffer.samples.get());

const converter = (to: Coordinates, change: (bin: Bin) => Bin) =>
  procedure(`${to}Bins`, [i32], (address) => {
    const buffer = view(Buffer, address);
    when(buffer.samples.gt(2), () => spectrumIn(buffer).mapBins(change));
    buffer.coordinates.set(Coordinates[to]);
  });

const CONVERTERS = { complex: converter('complex', complexOf), polar: converter('polar', polarOf) };

/** Converts a buffer's spectrum in place, if it is in the other coordinates. The caller holds its write lock. */
export function convert(buffer: BufferView, to: Coordinates): void {
  const from = to === 'polar' ? Coordinates.complex : Coordinates.polar;
  when(buffer.coordinates.eq(from), () => CONVERTERS[to](buffer.address));
}
