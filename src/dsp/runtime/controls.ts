import { Mapping, Setting, Synth } from '../../memory/records.js';
import { type Int, type IntLike, floats, i32, procedure, repeat, view, when } from '../../wasm/index.js';
import { NEVER, readAudioBus, readControlBus, sinkOf } from './buses.js';
import { defOf, synthOf } from './context.js';

/** The values of a synth's controls in this block. */
export const controlsOf = (synth: Int) => floats(synth.add(Synth.bytes));

export function settingOf(frame: Int, control: IntLike) {
  const settings = synthOf(frame).address.add(defOf(frame).settingsOffset);
  return view(Setting, settings.add(i32(control).mul(Setting.bytes)));
}

/** Brings the mapped controls up to date. Of an audio bus they take the first sample, however old. */
export const followMappings = procedure('followMappings', [i32], (frame) => {
  const controls = controlsOf(synthOf(frame).address);
  synthOf(frame).calm.set(0);
  repeat(defOf(frame).controlCount, (index) => {
    const { mapping, bus } = settingOf(frame, index);
    when(mapping.eq(Mapping.controlBus), () => controls.at(index).set(readControlBus(frame, bus, false)));
    when(mapping.eq(Mapping.audioBus), () => {
      const block = sinkOf(frame);
      readAudioBus(frame, bus, block, NEVER);
      controls.at(index).set(floats(block).at(0));
    });
  });
});
