/** Plays an Env. Only the step within a segment is written into the def: gates and breakpoints are kernels. */
import { EventKind } from '../../../memory/records.js';
import { nodeOf } from '../../runtime/context.js';
import { postEvent, text } from '../../runtime/events.js';
import { doneAction } from '../../runtime/node-actions.js';
import {
  type Bool,
  type Float,
  type Int,
  anyLane,
  blockWithin,
  bool,
  breakIf,
  f32,
  f64,
  floats,
  i32,
  kernel,
  loopWhile,
  procedure,
  returnIf,
  select,
  struct,
  ugen,
  variable,
  view,
  when,
} from '../kit.js';
import { countStages, inputTable } from '../../vocabulary/input-table.js';
import {
  Shape,
  beginSegment,
  holdLevel,
  levelOf,
  playSegment,
  segmentBytes,
  stepSegment,
  stepsIn,
} from '../../vocabulary/segment.js';

const Settings = struct(
  {
    levelScale: 'f32',
    levelBias: 'f32',
    timeScale: 'f32',
    doneAction: 'f32',
    firstLevel: 'f32',
    stageCount: 'f32',
    releaseNode: 'f32',
    loopNode: 'f32',
  },
  4,
);
/** These follow the settings. */
const Stage = struct({ level: 'f32', duration: 'f32', shape: 'f32', curvature: 'f32' });

/** The current segment follows it. */
const Player = struct(
  {
    rate: 'f64',
    /** The address of the settings, and how many stages really follow them. */
    settings: 'i32',
    stagesGiven: 'i32',
    stage: 'i32',
    shape: 'i32',
    endLevel: 'f32',
    releaseNode: 'i32',
    released: 'i32',
    done: 'i32',
    gate: 'f32',
    /** Samples until the next stage. */
    remaining: 'i32',
  },
  16,
);

/** Past the last stage: until its gate opens, an envelope counts as done. */
const NOT_STARTED = 2 ** 30;
const NOT_CUT = -1;
const FOREVER = 2 ** 31 - 1;

const segmentOf = (player: Int) => player.add(Player.bytes);
const settingsOf = (player: Int) => view(Settings, view(Player, player).settings);
const stageOf = (player: Int, index: Int) =>
  view(Stage, view(Player, player).settings.add(Settings.bytes).add(index.mul(Stage.bytes)));

function scaled(player: Int, level: Float): Float {
  const { levelScale, levelBias } = settingsOf(player);
  return level.mul(levelScale).add(levelBias);
}

function stayAt(player: Int, level: Float): void {
  holdLevel(segmentOf(player), level);
  view(Player, player).shape.set(Shape.step);
  view(Player, player).remaining.set(FOREVER);
}

/** (frame, player, index, cutoff): `cutoff` is the duration of a forced release, or `NOT_CUT`. */
const beginStage = procedure('beginStage', [i32, i32, i32, f64], (frame, player, index, cutoff) => {
  const { stage, stagesGiven, shape, endLevel, remaining, rate } = view(Player, player);
  stage.set(index);
  when(index.below(stagesGiven).not(), () => {
    postEvent(frame, EventKind.print, 0, text('EnvGen: the envelope went past the end of its inputs'), 0);
    postEvent(frame, EventKind.free, nodeOf(frame).id, 0, 0);
    stayAt(player, f32(0));
    returnIf(true);
  });
  const [given, cut] = [stageOf(player, index), cutoff.ne(NOT_CUT)];
  const steps = stepsIn(rate.mul(select(cut, cutoff, given.duration.mul(settingsOf(player).timeScale))));
  const next = select(steps.eq(1), i32(Shape.linear), i32(given.shape));
  const [level, end] = [levelOf(segmentOf(player)), scaled(player, given.level)];
  const held = shape.eq(Shape.hold).or(next.eq(Shape.hold));
  const from = select(cut, level, select(next.eq(Shape.step), end, select(held, endLevel, level)));
  beginSegment(segmentOf(player), next, given.curvature, from, end, steps);
  shape.set(next);
  endLevel.set(end);
  remaining.set(steps);
});

/** Leaves `remaining` above zero. */
const nextStage = procedure('nextStage', [i32, i32], (frame, player) => {
  const { stage, endLevel, released, done } = view(Player, player);
  const settings = settingsOf(player);
  const [next, count, loopNode] = [stage.add(1), i32(settings.stageCount), i32(settings.loopNode)];
  when(next.ge(count), () => {
    stayAt(player, endLevel);
    done.set(1);
    doneAction(frame, i32(settings.doneAction));
    returnIf(true);
  });
  const waits = next.eq(i32(settings.releaseNode)).and(released.eq(0));
  when(
    waits.and(loopNode.below(count).not()),
    () => stayAt(player, endLevel),
    () => beginStage(frame, player, select(waits, loopNode, next), NOT_CUT),
  );
});

/** What a move of the gate means. It works on vectors too. */
function gateEvents(player: Int, before: Float, now: Float): Record<'opens' | 'cuts' | 'closes', Bool> {
  const { releaseNode, released } = view(Player, player);
  return {
    opens: before.le(0).and(now.gt(0)),
    cuts: before.gt(-1).and(now.le(-1)),
    closes: before
      .gt(0)
      .and(now.le(0))
      .and(releaseNode.ge(0).and(released.eq(0))),
  };
}

const followGate = procedure('followGate', [i32, i32, f32], (frame, player, now) => {
  const { gate, stage, remaining, releaseNode, released, done } = view(Player, player);
  const { opens, cuts, closes } = gateEvents(player, gate.get(), now);
  gate.set(now);
  returnIf(opens.or(cuts).or(closes).not());
  released.set(i32(opens.not()));
  when(opens, () => done.set(0));
  when(
    cuts,
    () => beginStage(frame, player, i32(settingsOf(player).stageCount.sub(1)), now.subFrom(-1)),
    () => {
      stage.set(select(opens, i32(0), releaseNode).sub(1));
      remaining.set(0);
    },
  );
});

/** (frame, player, gate): does what is due before the next sample. */
const update = procedure('updateEnvelope', [i32, i32, f32], (frame, player, gate) => {
  followGate(frame, player, gate);
  when(view(Player, player).remaining.le(0), () => nextStage(frame, player));
});

/** (player, gates, from, to): the first sample at which the gate does something, or `to`. */
const findGateEvent = kernel('findGateEvent', [i32, i32, i32, i32], i32, (player, address, from, to) => {
  const [gates, at] = [floats(address), variable(i32, from)];
  const { gate } = view(Player, player);
  const acts = (before: Float, now: Float) =>
    Object.values(gateEvents(player, before, now)).reduce((any, event) => any.or(event));
  loopWhile(
    () => at.lt(to),
    () => {
      breakIf(acts(gate.get(), gates.at(at).get()));
      loopWhile(
        () => at.add(4).lt(to),
        () => {
          breakIf(anyLane(acts(gates.vectorAt(at).get(), gates.vectorAt(at, 1).get())));
          at.set(at.add(4));
        },
      );
      gate.set(gates.at(at));
      at.set(at.add(1));
    },
  );
  return at;
});

/** (frame, player, output, length, gates): `gates` is the address of an audio-rate gate, or 0. */
const playStages = procedure(
  'playStages',
  [i32, i32, i32, i32, i32],
  (frame, player, output, length, gates) => {
    const { remaining } = view(Player, player);
    const at = variable(i32);
    // A turn that plays nothing takes in a gate's event, so the next one plays.
    loopWhile(
      () => at.lt(length),
      () => {
        when(remaining.le(0), () => nextStage(frame, player));
        const limit = at.add(remaining.min(length.sub(at)));
        const end = variable(i32, limit);
        when(gates.ne(0), () => end.set(findGateEvent(player, gates, at, limit)));
        const count = end.sub(at);
        playSegment(segmentOf(player), floats(output).from(at).address, count);
        when(end.lt(limit), () => followGate(frame, player, floats(gates).at(end)));
        // As in scsynth, a forced release is shorter by the samples just played.
        remaining.set(remaining.sub(count));
        at.set(end);
      },
    );
  },
);

const start = procedure('startEnvelope', [i32, i32, i32, f64], (player, settings, stagesGiven, rate) => {
  const fields = view(Player, player);
  fields.settings.set(settings);
  fields.stagesGiven.set(stagesGiven);
  fields.rate.set(rate);
  fields.stage.set(NOT_STARTED);
  fields.shape.set(Shape.hold);
  fields.releaseNode.set(i32(settingsOf(player).releaseNode));
  fields.endLevel.set(scaled(player, settingsOf(player).firstLevel));
  // A forced release at the very start finds a first stage that holds at its end already, and unscaled.
  const first = stageOf(player, i32(0));
  const holds = stagesGiven.gt(0).and(i32(first.shape).eq(Shape.hold));
  holdLevel(segmentOf(player), select(holds, first.level, fields.endLevel));
});

export const EnvGen = ugen('EnvGen', { rates: 'ar kr', inputs: ['gate'] }, (u, { gate }) => {
  const player = view(Player, u.memory(Player.bytes + segmentBytes(u.rate === 'audio')));
  const { address, remaining } = player;
  const settings = inputTable(u, u.rest);
  u.onStart(() => start(address, settings.address, countStages(u, Settings, Stage), u.sampleRate));

  const action = u.rest[Settings.doneAction.offset / 4];
  u.actsOnNodes(action);
  // Such an envelope smooths a control, as in VarLag, and is still most of the time.
  const slides = u.rate === 'control' && action.constant === 0 && countStages(u, Settings, Stage) === 1;

  const gateMoved = gate.isFixed ? bool(false) : gate.ne(player.gate);
  const attend = (work: () => void) => () => {
    settings.refresh();
    work();
    u.done.set(player.done.ne(0));
  };
  if (u.starting || u.rate !== 'audio') {
    when(
      gateMoved.or(remaining.le(0)).or(u.starting),
      attend(() => update(u.frame, address, gate)),
    );
    if (slides) u.settles(player.shape.ne(Shape.step).or(remaining.lt(FOREVER >> 1)));
    const level = f32(levelOf(segmentOf(address)));
    remaining.set(remaining.sub(1));
    stepSegment(segmentOf(address));
    return level;
  }
  const output = u.newSignal();
  const playEvents = attend(() => {
    if (!gate.isAudio) followGate(u.frame, address, gate);
    playStages(
      u.frame,
      address,
      output.samples.address,
      u.length,
      gate.isAudio ? u.samplesOf(gate).address : 0,
    );
  });
  const stirs = gate.isAudio
    ? blockWithin(u.samplesOf(gate).address, player.gate, player.gate).not()
    : gateMoved;
  when(stirs.or(remaining.lt(u.length)), playEvents, () => {
    remaining.set(remaining.sub(u.length));
    playSegment(segmentOf(address), output.samples.address, u.length);
  });
  u.costs(u.length / 4);
  return output;
});
