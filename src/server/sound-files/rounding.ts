/** Doubles of this size have no fraction, so adding it rounds as the processor does. */
const NO_FRACTION = 1.5 * 2 ** 52;

/** C's `lrint` for 32-bit results: to the nearest integer, ties to even. NaN gives 0. */
export function roundToEven(value: number): number {
  return (value + NO_FRACTION - NO_FRACTION) | 0;
}

/** A sample as an integer from -fullScale to fullScale - 1, clipped. */
export function quantize(sample: number, fullScale: number): number {
  const scaled = sample * fullScale;
  return roundToEven(scaled > fullScale - 1 ? fullScale - 1 : scaled < -fullScale ? -fullScale : scaled);
}
