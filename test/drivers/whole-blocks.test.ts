import t from 'tap';
import { WholeBlocks } from '../../src/server/drivers/whole-blocks.js';

/** Sends 1, 2, 3... through an engine that negates it, and returns what the device gets in each period. */
function play(blockSize: number, periods: number[]) {
  const [input, output] = [0, 1].map(() => new Float32Array(Math.max(...periods) + blockSize));
  const played: number[][] = [];
  const computed: number[] = [];
  let count = 0;
  const device = {
    inputs: [input],
    outputs: [output],
    time: new Float64Array(1),
    nextPeriod() {
      const frames = periods[played.length] ?? 0;
      input.fill(NaN);
      for (let i = 0; i < frames; i++) input[i] = ++count;
      return frames;
    },
    finishPeriod: () => void played.push([...output.subarray(0, periods[played.length])]),
  };
  const port = new WholeBlocks(device, { blockSize, sampleRate: 48000 });
  for (let frames; (frames = port.nextPeriod()) > 0; port.finishPeriod()) {
    computed.push(frames);
    for (let i = 0; i < frames; i++) output[i] = -input[i];
  }
  return { played, computed };
}

for (const [blockSize, period, delay] of [
  [64, 64, 0],
  [64, 1024, 0],
  [1, 7, 0],
  [64, 16, 48],
  [48, 256, 32],
  [64, 441, 63],
  [1000, 33, 999],
]) {
  t.test(`blocks of ${blockSize} in periods of ${period} are ${delay} frames late`, async (t) => {
    const { played, computed } = play(blockSize, Array(100).fill(period));
    t.ok(computed.every((frames) => frames % blockSize === 0));
    const wrong = played.flat().findIndex((sample, i) => sample !== Math.min(0, delay - i - 1));
    t.equal(wrong, -1);
    t.equal(played.length, 100);
  });
}

t.test('the delay ends when the period is whole blocks again', async (t) => {
  t.strictSame(play(4, [3, 3, 4, 3]).played, [
    [0, 0, 0],
    [-1, -2, -3],
    [-7, -8, -9, -10],
    [0, 0, 0],
  ]);
});
