import { readAudioBus, readControlBus } from '../../runtime/buses.js';
import { i32, ugen } from '../kit.js';

export const In = ugen('In', { rates: 'ar kr', inputs: ['bus'] }, (u, { bus }) => {
  u.uses(u.rate === 'audio' ? 'audioBuses' : 'controlBuses', 'read');
  return Array.from({ length: u.outputCount }, (_, channel) => {
    const number = i32(bus).add(channel);
    if (u.rate !== 'audio') return readControlBus(u.frame, number, false);
    const output = u.newSignal();
    readAudioBus(u.frame, number, output.samples.address, 0);
    return output;
  });
});
