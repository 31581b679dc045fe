// Real sclang boots the server on a JACK with no sound card. With KILONOVA_SERVER=scsynth it boots that instead.
import { join } from 'node:path';
import t from 'tap';
import { temporaryFolder } from '../server/fixtures.js';
import { needsJack, startJack } from '../support/jack.js';
import { KILONOVA } from '../support/render.js';
import { sclang } from '../support/sclang.js';
import { freePort } from '../support/server.js';
import { needsAddon } from '../support/tools.js';

const options = { skip: needsJack('sclang').skip || needsAddon('sclang-memory').skip };
const command = process.env.KILONOVA_SERVER;

const session = (setUp: string, body: string) => `
  var eventually = { |test| while { test.value.not } { 0.01.wait } };
  var await = { |ask| var value; ask.({ |got| value = got }); eventually.({ value.notNil }); value };
  // A block has run by the time that a second /sync returns.
  var read = { |bus| 2.do { bus.server.sync }; await.(bus.get(_)) };
  var quit = { s.quit; eventually.({ s.pid.isNil }) };
  // On a busy machine, sclang must not give the server up for dead.
  s.options.pingsBeforeConsideredDead = 1000;
  ${setUp}
  s.bootSync;
  { ${body} }.value;
  quit.();
`;

const complaintsIn = (printed: string) =>
  printed.split('\n').filter((line) => /ERROR|WARNING|FAILURE|exception/i.test(line));

t.setTimeout(300_000);

t.test('with the extension: parallel groups, shared control buses and a reboot', options, async (t) => {
  const jack = await startJack(t);
  const { results, printed } = await sclang(
    session(
      command ? `Server.kilonova(${JSON.stringify(command)});` : 'Server.kilonova; s.options.threads = 3;',
      `
      var from = Bus.control(s, 2), to = Bus.control(s, 2), last = Bus(\\control, 16383, 1, s);
      var segment = "/dev/shm/SuperColliderServer_" ++ s.addr.port;
      SynthDef(\\level, { |bus, level| Out.ar(bus, K2A.ar(level)) }).add;
      SynthDef(\\meter, { |bus, to| Out.kr(to, A2K.kr(In.ar(bus))) }).add;
      s.sync;
      [PGroup, ParGroup].do { |class|
        var bus = Bus.audio(s), sum = Bus.control(s), group = class.new;
        var synths = (1..200).collect { |level| Synth(\\level, [bus: bus, level: level], group) };
        var sums;
        Synth.after(group, \\meter, [bus: bus, to: sum]);
        sums = [read.(sum)];
        synths.drop(100).do(_.free);
        sums = sums.add(read.(sum));
        group.set(\\level, 0.5);
        sums = sums.add(read.(sum));
        group.free;
        report.(class.name, sums.add(read.(sum)));
      };

      { Out.kr(to, In.kr(from, 2) * 2) }.play;
      from.setnSynchronous([1.5, -4]);
      eventually.({ to.getnSynchronous(2).product != 0 });
      report.("doubled", to.getnSynchronous(2));
      report.("byCommand", read.(from));
      last.set(7);
      s.sync;
      eventually.({ last.getSynchronous != 0 });
      report.("last", last.getSynchronous);
      quit.();
      report.("leftBehind", File.exists(segment));
      s.bootSync;
      report.("rebooted", last.getSynchronous);
    `,
    ),
    jack.env,
  );
  const sums = [(200 * 201) / 2, (100 * 101) / 2, 50, 0];
  t.strictSame(results, {
    PGroup: sums,
    ParGroup: sums,
    doubled: [3, -8],
    byCommand: [1.5, -4],
    last: 7,
    leftBehind: false,
    rebooted: 0,
  });
  t.strictSame(complaintsIn(printed), []);
  t.match(printed, "Server 'localhost' exited with exit code 0");
  if (!command) t.match(printed, /Audio driver: jack[^]*3 audio threads/);
});

t.test("the extension's queries", { skip: options.skip || (command && 'needs kilonova') }, async (t) => {
  const jack = await startJack(t);
  const { results, printed } = await sclang(
    session(
      'Server.kilonova; s.options.threads = 3;',
      `
      var group = Group.new, sizes = [], defs;
      SynthDef(\\level, { |bus, level| Out.ar(bus, K2A.ar(level)) }).add;
      SynthDef(\\wide, { Out.kr(\\bus.kr(9), \\levels.kr((1..3000))[0]) }).add;
      s.sync;
      defs = await.(s.queryDefs(_));
      report.("controls", defs[\\level].collect(_.asString) ++ defs[\\wide][1] ++ defs[\\wide][3].sum);

      // So many notices would overflow sclang's socket, and replies would be lost with them.
      s.sendMsg('/notify', 0);
      s.sync;
      6.do { 100.do { Synth(\\level, [bus: 100], group) }; s.sync };
      2.do { s.queryNodeLoads { |nodes| sizes = sizes.add(nodes.count { |it| it.parent == group.nodeID }) } };
      eventually.({ sizes.size == 2 });
      report.("nodes", sizes);
      group.free;

      s.activeThreads = 1;
      report.("active", await.(s.queryMetrics(_)).activeThreads);
      report.("loads", await.(s.queryThreadLoads(_)).size == await.(s.queryMetrics(_)).threads);
    `,
    ),
    jack.env,
  );
  t.strictSame(results, {
    controls: ['bus', '0.0', 'level', '0.0', 9, (3000 * 3001) / 2],
    nodes: [600, 600],
    active: 1,
    loads: true,
  });
  t.strictSame(complaintsIn(printed), []);
});

t.test('with one line changed: patterns, Ndef, buffers, two clients and s.reboot', options, async (t) => {
  const jack = await startJack(t);
  const [tcpPort, file] = [await freePort(), join(temporaryFolder(t), 'table.aiff')];
  const program = `exec ${KILONOVA.map((word) => `'${word}'`).join(' ')} -t ${tcpPort}`;
  const { results, printed } = await sclang(
    session(
      `Server.program = ${JSON.stringify(program)}; s.options.maxLogins = 4;`,
      `
      var notes = [], ended = 0, meter = Bus.control(s, 2), table, copy, other, guest, seen, pid = s.pid;
      var synthCount = { 2.do { s.sync }; await.({ |got|
        OSCFunc({ |reply| got.(reply[3]) }, '/status.reply', s.addr).oneShot; s.sendMsg('/status') }) };

      SynthDef(\\note, { |freq, gate = 1|
        SendReply.kr(Impulse.kr(0), '/note', freq);
        Out.ar(0, SinOsc.ar(freq) * EnvGen.kr(Env.asr(0.001, 0.1, 0.01), gate, doneAction: 2));
      }).add;
      s.sync;
      OSCFunc({ |reply| notes = notes.add(reply[3].cpsmidi.round) }, '/note');
      OSCFunc({ ended = ended + 1 }, '/n_end', s.addr);
      Ppar([
        Pbind(\\instrument, \\note, \\degree, Pseq([0, 2, [4, 7]]), \\dur, 0.1),
        Pbind(\\degree, Pseq([0, Rest(), 1]), \\dur, 0.1)
      ]).play;
      eventually.({ ended == 6 });
      report.("notes", notes.sort);

      Ndef(\\level, { DC.ar(1) }).fadeTime = 0.5;
      s.sync;
      { var level = InFeedback.ar(Ndef(\\level).bus.index), begun = SetResetFF.ar(level > 0.999);
        Out.kr(meter, A2K.kr([level, Integrator.ar(begun * (level.abs < 0.5))]))
      }.play;
      eventually.({ read.(meter)[0] > 0.999 });
      Ndef(\\level, { DC.ar(-1) });
      eventually.({ read.(meter)[0] < -0.999 });
      report.("crossFaded", read.(meter)[1].inclusivelyBetween(0.1 * 48000, 0.4 * 48000));
      eventually.({ synthCount.() == 2 });

      table = await.(Buffer.loadCollection(s, (1..3000) / 4096, 1, _));
      table.write(${JSON.stringify(file)}, "aiff", "int24");
      s.sync;
      copy = await.({ |got| Buffer.read(s, ${JSON.stringify(file)}, 1000, action: got) });
      report.("frames", copy.numFrames);
      report.("loaded", await.({ |got| copy.loadToFloatArray(action: got) }).as(Array) * 4096 == (1001.0..3000.0));
      report.("fetched", await.(copy.getn(0, 2, _)).as(Array) * 4096);
      meter = Bus.control(s);
      { Out.kr(meter, BufRd.kr(1, copy, 500) * 4096) }.play;
      eventually.({ read.(meter) != 0 });
      report.("played", read.(meter));

      other = Server.remote(\\other, NetAddr("127.0.0.1", ${tcpPort}), s.options.copy.protocol_(\\tcp));
      eventually.({ other.serverRunning and: other.notified });
      other.sync;
      OSCFunc({ |reply| seen = seen.add(reply[1]) }, '/n_go', s.addr);
      guest = Synth(\\note, [freq: 440], other);
      eventually.({ seen.asArray.includes(guest.nodeID) });
      report.("clients", [s.clientID, other.clientID, guest.nodeID >> 26]);
      other.stopAliveThread;
      other.addr.disconnect;

      s.reboot;
      eventually.({ s.pid.notNil and: { s.pid != pid } and: { s.serverRunning } });
      s.sync;
      notes = [];
      Synth(\\note, [freq: 440]);
      eventually.({ notes.notEmpty });
      eventually.({ synthCount.() == 1 });
      report.("rebooted", notes);
    `,
    ),
    jack.env,
  );
  t.strictSame(results, {
    notes: [60, 64, 67, 72],
    crossFaded: true,
    frames: 2000,
    loaded: true,
    fetched: [1001, 1002],
    played: 1501,
    clients: [0, 1, 1],
    rebooted: [69],
  });
  t.strictSame(complaintsIn(printed), []);
});
