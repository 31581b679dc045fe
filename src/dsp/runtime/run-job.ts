/** The entry point of a job. Any thread that runs jobs calls it. */
import {
  BESIDE_PREVIOUS,
  Def,
  Frame,
  Job,
  LANES,
  Life,
  Node,
  Suspicion,
  Synth,
  Thread,
} from '../../memory/records.js';
import { globals, target } from '../../memory/target.js';
import {
  type Int,
  bool,
  i32,
  ints,
  procedure,
  range,
  select,
  variable,
  view,
  when,
} from '../../wasm/index.js';
import { emit } from '../../wasm/recorder.js';
import { blamePack, watchedBusIsBad } from './bad-output.js';
import { followMappings } from './controls.js';
import { foldScope, foldScopes } from './scopes.js';

/** A def's functions, in the order of its places in the table. Each takes the first frame and a count. */
export const DEF_FUNCTIONS = ['start', 'run', 'end'] as const;

function callDef(def: Int, name: (typeof DEF_FUNCTIONS)[number], frame: Int, count: Int): void {
  const entry = view(Def, def).entry.add(DEF_FUNCTIONS.indexOf(name));
  emit('callIndirect', { args: [frame.instr, count.instr, entry.instr] });
}

/** Gathers neighbouring voices of one def into packs, as far as their order is free, and runs each pack. */
function runVoices(thread: Int, voices: Int, count: Int): void {
  const { map } = target();
  const progress = view(Thread, thread);
  const frames = thread.add(map.perThread.frames);
  const [packDef, packed] = [variable(i32), variable(i32)];
  // Once the watched bus is bad, nothing can be learnt of the voices that follow.
  const watching = variable(bool, globals().watchedBus.ne(0));
  when(watching, () => watching.set(watchedBusIsBad(frames).not()));
  const flush = (next: Int) => () => {
    progress.voicesRun.set(next);
    progress.packed.set(packed);
    callDef(packDef, 'run', frames, packed);
    progress.packed.set(0);
    when(watching, () => watching.set(blamePack(frames, packed).not()));
    packed.set(0);
  };
  range(progress.voicesRun.get(), count, 1, (index) => {
    const voice = ints(voices).at(index).get();
    const node = view(Node, voice.and(~BESIDE_PREVIOUS));
    const joins = voice.and(BESIDE_PREVIOUS).ne(0).and(node.def.eq(packDef)).and(packed.lt(LANES));
    const synth = view(Synth, node.synth);
    const suspect = watching.and(synth.suspicion.ne(Suspicion.none));
    when(packed.ne(0).and(joins.not().or(suspect)), flush(index));
    // As in scsynth, a synth that is paused before its first block still starts its units.
    const runs = node.held.eq(0);
    when(runs.or(node.paused.ne(0)), () => {
      const frame = frames.add(packed.mul(map.frameBytes));
      view(Frame, frame).synth.set(synth.address);
      packDef.set(node.def);
      when(synth.mapped.ne(0), () => followMappings(frame));
      when(synth.life.eq(Life.new), () => {
        synth.life.set(Life.starting);
        callDef(packDef, 'start', frame, i32(1));
        when(synth.life.eq(Life.starting), () => synth.life.set(Life.started));
      });
      packed.set(packed.add(i32(runs.and(synth.life.eq(Life.started)))));
      when(suspect.and(packed.ne(0)), flush(index.add(1)));
    });
  });
  when(packed.ne(0), flush(count));
}

/** (thread, job): runs a job; or the rest of it, if that thread has left it unfinished. */
export const runJob = procedure('runJob', [i32, i32], (threadAddress, jobAddress) => {
  const { perThread } = target().map;
  const [thread, job] = [view(Thread, threadAddress), view(Job, jobAddress)];
  when(thread.eventsBlock.ne(globals().block), () => {
    thread.eventsBlock.set(globals().block);
    thread.eventsEnd.set(threadAddress.add(perThread.events.start));
  });
  when(thread.job.ne(jobAddress), () => {
    thread.job.set(jobAddress);
    thread.voicesRun.set(0);
    job.begunIn.set(globals().block);
    job.eventsStart.set(thread.eventsEnd);
    job.eventsEnd.set(thread.eventsEnd);
  });

  foldScopes(job.joins, job.scope);

  // A plan without scopes still sums each job privately, and takes each bus's lock once.
  const borrows = globals().lockBuses.ne(0).and(job.concurrent.ne(0));
  thread.scope.set(select(borrows, threadAddress.add(perThread.scope), job.scope));
  runVoices(threadAddress, job.voices, job.voiceCount);
  when(borrows, () => foldScope(thread.scope, 0));
  thread.job.set(0);
});

/** (thread, synth): runs the `end` of a synth's def. Audio thread, between blocks. */
export const endSynth = procedure('endSynth', [i32, i32], (thread, synth) => {
  const frame = thread.add(target().map.perThread.frames);
  view(Frame, frame).synth.set(synth);
  view(Synth, synth).needsEnd.set(0);
  callDef(view(Node, view(Synth, synth).node).def, 'end', frame, i32(1));
});
