// Real sclang boots the server on a JACK with no sound card. With KILONOVA_SERVER=scsynth it boots that instead.
import t from 'tap';
import { needsJack, startJack } from '../support/jack.js';
import { sclang } from '../support/sclang.js';
import { needsAddon } from '../support/tools.js';

const options = { skip: needsJack('sclang').skip || needsAddon('sclang-memory').skip };
const command = process.env.KILONOVA_SERVER;

const session = (body: string) => `
  var read = { |bus| var done = Condition.new, value;
    0.1.wait; s.sync; bus.get { |got| value = got; done.unhang }; done.hang; value
  };
  var eventually = { |test| while { test.value.not } { 0.01.wait } };
  Server.kilonova(${command ? JSON.stringify(command) : 'nil'});
  s.options.threads = ${command ? 'nil' : 3};
  s.bootSync;
  { ${body} }.value;
  s.quit;
  eventually.({ s.pid.isNil });
`;

t.setTimeout(300_000);

t.test('synths in a PGroup and in a ParGroup are summed', options, async (t) => {
  const jack = await startJack(t);
  const { results, printed } = await sclang(
    session(`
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
    `),
    jack.env,
  );
  const sums = [(200 * 201) / 2, (100 * 101) / 2, 50, 0];
  t.strictSame(results, { PGroup: sums, ParGroup: sums });
  // Whether every UGen of sclang's own defs exists is not this test's subject.
  const complaints = printed.split('\n').filter((line) => /ERROR|WARNING|FAILURE|exception/i.test(line));
  t.strictSame(
    complaints.filter((line) => !line.includes('no such UGen')),
    [],
  );
  t.match(printed, "Server 'localhost' exited with exit code 0");
  if (!command) t.match(printed, /Audio driver: jack[^]*3 audio threads/);
});

t.test('control buses are shared with sclang', options, async (t) => {
  const jack = await startJack(t);
  const { results } = await sclang(
    session(`
      var from = Bus.control(s, 2), to = Bus.control(s, 2), last = Bus(\\control, 16383, 1, s);
      var segment = "/dev/shm/SuperColliderServer_" ++ s.addr.port;
      { Out.kr(to, In.kr(from, 2) * 2) }.play;
      from.setnSynchronous([1.5, -4]);
      eventually.({ to.getnSynchronous(2).product != 0 });
      report.("doubled", to.getnSynchronous(2));
      report.("byCommand", read.(from));
      last.set(7);
      s.sync;
      eventually.({ last.getSynchronous != 0 });
      report.("last", last.getSynchronous);
      s.quit;
      eventually.({ s.pid.isNil });
      report.("leftBehind", File.exists(segment));
      s.bootSync;
      report.("rebooted", last.getSynchronous);
    `),
    jack.env,
  );
  t.strictSame(results, { doubled: [3, -8], byCommand: [1.5, -4], last: 7, leftBehind: false, rebooted: 0 });
});
