/** Units that free or pause nodes, and watch done flags. All but Done pass their first input on. */
import { EventKind } from '../../../memory/records.js';
import { actOnNode } from '../../runtime/node-actions.js';
import { bool, f32, i32, rising, select, ugen, when } from '../kit.js';

const PAUSE_SELF = 1;
const FREE_SELF = 2;

export const Done = ugen('Done', { rates: 'kr', inputs: ['source'] }, (_, { source }) =>
  f32(source.originDone),
);

const onTrigger = (name: string, action: number) =>
  ugen(name, { rates: 'kr', inputs: ['trig'] }, (u, { trig }) => {
    u.startWith(() => trig);
    when(rising(u, trig)(), () => u.doneAction(f32(action)));
    return trig;
  });

export const FreeSelf = onTrigger('FreeSelf', FREE_SELF);
export const PauseSelf = onTrigger('PauseSelf', PAUSE_SELF);

/** It acts once in the synth's life. */
const whenDone = (name: string, action: number) =>
  ugen(name, { rates: 'kr', inputs: ['source'] }, (u, { source }) => {
    const acted = u.state(bool);
    when(source.originDone.and(acted.not()), () => {
      acted.set(true);
      u.doneAction(f32(action));
    });
    return source;
  });

export const FreeSelfWhenDone = whenDone('FreeSelfWhenDone', FREE_SELF);
export const PauseSelfWhenDone = whenDone('PauseSelfWhenDone', PAUSE_SELF);

export const Free = ugen('Free', { rates: 'kr', inputs: ['trig', 'id'] }, (u, { trig, id }) => {
  u.startWith(() => trig);
  u.actsOnNodes();
  when(rising(u, trig)(), () => actOnNode(u.frame, EventKind.free, i32(id)));
  return trig;
});

/** Pauses a node when the gate becomes 0, and resumes it when the gate leaves 0. */
export const Pause = ugen('Pause', { rates: 'kr', inputs: ['gate', 'id'] }, (u, { gate, id }) => {
  const [wasShut, shut] = [u.state(bool), gate.eq(0)];
  u.startWith(() => gate);
  u.actsOnNodes();
  when(shut.xor(wasShut), () => {
    wasShut.set(shut);
    actOnNode(u.frame, select(shut, i32(EventKind.pause), EventKind.resume), i32(id));
  });
  return gate;
});
