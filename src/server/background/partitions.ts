/** /b_gen's PreparePartConv: the spectra of an impulse response's partitions, for PartConv. */
import FFT from 'fft.js';

/** Each partition is half of `size`, padded with zeros. */
export function transformPartitions(spectra: Float32Array, response: Float32Array, size: number): void {
  const fft = new FFT(size);
  const [padded, bins] = [new Float64Array(size), new Float64Array(2 * size)];
  for (let at = 0; at < 2 * response.length; at += size) {
    padded.fill(0).set(response.subarray(at / 2, (at + size) / 2));
    fft.realTransform(bins, padded);
    // Nyquist takes the place of DC's imaginary part.
    bins[1] = bins[size];
    spectra.set(bins.subarray(0, size), at);
  }
}
