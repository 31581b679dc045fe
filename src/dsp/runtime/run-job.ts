/** The entry point of a job. Any thread that runs jobs calls it. */
import {
  BESIDE_PREVIOUS,
  Def,
  Frame,
  Job,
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
  loopWhile,
  type Bool,
  type Cells,
  select,
  variable,
  view,
  when,
} from '../../wasm/index.js';
import { LANES } from '../../wasm/lanes.js';
import { emit } from '../../wasm/recorder.js';
import { blamePack, watchedBusIsBad } from './bad-output.js';
import { synthOf } from './context.js';
import { followMappings } from './controls.js';
import { foldScope, foldScopes } from './scopes.js';

/** A def's functions, in the order of its places in the table. Each takes the first frame and a count, or for `pull` a `Pull`. */
export const DEF_FUNCTIONS = ['start', 'run', 'end', 'pull'] as const;

function callDef(def: Int, name: (typeof DEF_FUNCTIONS)[number], frame: Int, count: Int): void {
  const entry = view(Def, def).entry.add(DEF_FUNCTIONS.indexOf(name));
  emit('callIndirect', { args: [frame.instr, count.instr, entry.instr] });
}

const nodeOfVoice = (voice: Int) => view(Node, voice.and(~BESIDE_PREVIOUS));

/** Whether the next voices fill a pack and need nothing but to run, as nearly all do. It takes no branch. */
function isWholePack(voices: Cells<Int>): Bool {
  const { def } = nodeOfVoice(voices.at(0));
  const [first, lanes] = [def.get(), Array.from({ length: LANES }, (_, lane) => voices.at(lane).get())];
  const flaws = lanes.map((voice, lane) => {
    const node = nodeOfVoice(voice);
    const { mapped, life } = view(Synth, node.synth);
    const own = node.held.or(mapped).or(life.xor(Life.started));
    return lane === 0 ? own : own.or(node.def.xor(first)).or(voice.and(BESIDE_PREVIOUS).xor(BESIDE_PREVIOUS));
  });
  return flaws.reduce((all, flaw) => all.or(flaw)).eq(0);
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
  const admit = (index: Int) => {
    const voice = ints(voices).at(index).get();
    const node = nodeOfVoice(voice);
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
  };
  const next = variable(i32, progress.voicesRun);
  loopWhile(
    () => next.lt(count),
    () => {
      const index = next.get();
      const mayBegin = packed
        .and(LANES - 1)
        .or(i32(watching))
        .eq(0);
      const whole = variable(bool, false);
      when(mayBegin.and(index.add(LANES).le(count)), () => whole.set(isWholePack(ints(voices).from(index))));
      when(
        whole,
        () => {
          when(packed.ne(0), flush(index));
          for (let lane = 0; lane < LANES; lane++) {
            const node = nodeOfVoice(ints(voices).at(index, lane));
            view(Frame, frames.add(lane * map.frameBytes)).synth.set(node.synth);
            packDef.set(node.def);
          }
          packed.set(LANES);
          next.set(index.add(LANES));
        },
        () => {
          admit(index);
          next.set(index.add(1));
        },
      );
    },
  );
  when(packed.ne(0), flush(count));
  // Held voices at the end are done too, or a job that is run in parts would walk them again for each part.
  progress.voicesRun.set(count);
}

/** (thread, job, later): runs a job, but for its last `later` voices; or goes on with it, if that thread has left it unfinished. */
export const runJob = procedure('runJob', [i32, i32, i32], (threadAddress, jobAddress, later) => {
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

  when(thread.voicesRun.eq(0), () => foldScopes(job.joins, job.scope));

  // A plan without scopes still sums each job privately, and takes each bus's lock once.
  const borrows = globals().lockBuses.ne(0).and(job.concurrent.ne(0));
  thread.scope.set(select(borrows, threadAddress.add(perThread.scope), job.scope));
  runVoices(threadAddress, job.voices, job.voiceCount.sub(later));
  when(later.eq(0), () => {
    when(borrows, () => foldScope(thread.scope, 0));
    thread.job.set(0);
  });
});

/** (thread, synth): runs the `end` of a synth's def. Audio thread, between blocks. */
export const endSynth = procedure('endSynth', [i32, i32], (thread, synth) => {
  const frame = thread.add(target().map.perThread.frames);
  view(Frame, frame).synth.set(synth);
  view(Synth, synth).needsEnd.set(0);
  callDef(view(Node, view(Synth, synth).node).def, 'end', frame, i32(1));
});

/** (frame, pull): serves a `Pull`. */
procedure('pullStream', [i32, i32], (frame, pull) =>
  callDef(view(Node, synthOf(frame).node).def, 'pull', frame, pull),
);
