/**
 * Between complex and polar bins. scsynth looks both ways up in coarse tables, without interpolation.
 * Its errors reach -60 dB, so the tables here have the same steps.
 */
import { Buffer } from '../../../memory/records.js';
import { type BufferView, f32, f64, floats, i32, procedure, select, table, view, when } from '../kit.js';
import { type Bin, Spectrum } from './spectrum.js';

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

const sines = table('polar sines', 1.25 * ANGLE_STEPS, (index) =>
  Math.sin((2 * Math.PI * (index % ANGLE_STEPS)) / ANGLE_STEPS),
);

function polarOf([re, im]: Bin): Bin {
  const nearReal = re.abs().gt(im.abs());
  const [along, across] = [select(nearReal, re, im), select(nearReal, im, re)];
  const step = i32(across.div(along).mul(SLOPE_STEPS).add(SLOPE_STEPS)).clip(0, 2 * SLOPE_STEPS);
  const slope = f32(step.sub(SLOPE_STEPS)).mul(1 / SLOPE_STEPS);
  const axis = select(nearReal, i32(0), 2).add(i32(along.lt(0)));
  const sounds = along.abs().gt(0);
  return [
    select(sounds, slope.squared().add(1).sqrt().mul(along.abs()), 0),
    select(sounds, angles().at(step.shl(2).add(axis)), 0),
  ];
}

function complexOf([magnitude, phase]: Bin): Bin {
  const step = i32(f64(phase).mul(ANGLE_STEPS / (2 * Math.PI))).and(ANGLE_STEPS - 1);
  return [magnitude.mul(sines().at(step, ANGLE_STEPS / 4)), magnitude.mul(sines().at(step))];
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
