/** Sends each channel's peak, which falls back slowly, and its RMS, `replyRate` times a second. */
import { target } from '../../../memory/target.js';
import {
  type Float,
  type Int,
  broadcast,
  exp,
  f32,
  f64,
  floats,
  i32,
  lane,
  loopWhile,
  procedure,
  range,
  reply,
  select,
  struct,
  ugen,
  variable,
  view,
  when,
} from '../kit.js';
import { counted, spelled } from '../../vocabulary/input-lists.js';

const Meter = struct({ peak: 'f32', energy: 'f32', shownPeak: 'f32' });

const NEVER = 2 ** 31 - 1;
const LOG_MINUS_60_DB = Math.log(0.001);

function include(meter: Int, peak: Float, energy: Float): void {
  const fields = view(Meter, meter);
  fields.peak.set(peak.max(fields.peak));
  fields.energy.set(fields.energy.add(energy));
}

/** (meter, samples, from, to). */
const measure = procedure('measurePeakAndEnergy', [i32, i32, i32, i32], (meter, address, from, to) => {
  const samples = floats(address);
  const whole = to.sub(to.sub(from).and(3));
  const [peaks, energies] = [variable(f32, broadcast(f32(0))), variable(f32, broadcast(f32(0)))];
  range(from, whole, 4, (i) => {
    const four = samples.vectorAt(i).get();
    peaks.set(four.abs().max(peaks));
    energies.set(energies.add(four.squared()));
  });
  for (let i = 0; i < 4; i++) include(meter, lane(peaks.get(), i), lane(energies.get(), i));
  range(whole, to, 1, (i) => include(meter, samples.at(i).abs(), samples.at(i).squared()));
});

export const SendPeakRMS = ugen(
  'SendPeakRMS',
  { rates: 'ar kr', inputs: ['replyRate', 'peakLag', 'id'] },
  (u, { replyRate, peakLag, id }) => {
    const [signals, rest] = counted(u.rest, 'list of signals');
    const [address] = spelled(rest, 'address');
    const { sampleRate, blockSize } = target().config;
    const [samplesPerReply, blocksPerReply] = [sampleRate, sampleRate / blockSize].map((rate) =>
      u.state(i32, () => select(replyRate.gt(0), i32(f64(rate).div(replyRate)), NEVER)),
    );
    const fall = u.state(f32, () =>
      select(peakLag.eq(0), 0, exp(peakLag.mul(replyRate).divInto(LOG_MINUS_60_DB))),
    );
    const period = (u.rate === 'audio' ? samplesPerReply : blocksPerReply).max(1);
    const remaining = u.state(i32, period);
    const meters = signals.map(() => u.record(Meter));
    if (u.starting) return;

    const listen = (from: Int, to: Int) =>
      signals.forEach((signal, i) => {
        if (signal.isAudio) measure(meters[i].address, u.samplesOf(signal).address, from, to);
        else when(from.eq(0), () => include(meters[i].address, signal.abs(), signal.squared()));
      });
    const report = () => {
      const values = meters.flatMap(({ peak, energy, shownPeak }, i) => {
        shownPeak.set(select(peak.ge(shownPeak), peak, peak.add(fall.mul(shownPeak.sub(peak)))));
        const rms = energy.div(signals[i].isAudio ? samplesPerReply : blocksPerReply).sqrt();
        peak.set(0);
        energy.set(0);
        return [shownPeak, rms];
      });
      reply(u, address, i32(id), values);
      remaining.set(period);
    };
    if (u.rate !== 'audio') {
      remaining.set(remaining.sub(1));
      when(remaining.eq(0), report);
      return listen(i32(0), i32(blockSize));
    }
    // A period that ends with a block is reported in the next, unless it ran through only part of this one.
    const at = variable(i32);
    loopWhile(
      () => at.lt(blockSize),
      () => {
        const count = remaining.min(at.subFrom(blockSize));
        when(count.gt(0), () => listen(at.get(), at.add(count)));
        at.set(at.add(count));
        remaining.set(remaining.sub(count));
        when(remaining.eq(0).and(count.lt(blockSize)), report);
      },
    );
  },
);
