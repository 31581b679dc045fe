import t from 'tap';
import { inProject } from '../support/project.js';
import { sclang } from '../support/sclang.js';
import { needs } from '../support/tools.js';

const root = inProject();

t.setTimeout(300_000);

t.test('the class extension', needs('sclang', 'setpriv'), async (t) => {
  const { results, printed } = await sclang(`
    var commandLine = { Server.program ++ s.options.asOptionsString(57110) };
    var group = PGroup.basicNew(s, 1234);
    Server.kilonova;
    report.("plain", commandLine.value);
    s.options.threads = 3;
    report.("threads", commandLine.value);
    Server.kilonova("other -L");
    report.("named", commandLine.value);
    Server.scsynth;
    report.("back", commandLine.value);
    Server.kilonova;
    Server.supernova;
    report.("supernova", Server.program);
    report.("new", group.newMsg(s, \\addToTail));
    report.("isGroup", group.isKindOf(Group));
    report.("overwritten", MethodOverride.all.count { |it| it.activePath.contains("${root}") });
    report.("help", ["PGroup", "KilonovaProgram"].collect { |name|
      SCDoc.parseFileFull("${root}sclang/HelpSource/Classes/" ++ name ++ ".schelp").notNil
    } ++ SCDoc.parseFilePartial("${root}sclang/HelpSource/Classes/Server.ext.schelp").notNil);
  `);
  const flags = '-u 57110 -a 1024 -i 2 -o 2 -R 0';
  t.strictSame(results, {
    plain: `exec node '${root}bin/kilonova.js' ${flags} -C 1 -l 1`,
    threads: `exec node '${root}bin/kilonova.js' ${flags} -T 3 -C 1 -l 1`,
    named: `exec other -L ${flags} -T 3 -C 1 -l 1`,
    back: `exec scsynth ${flags} -C 1 -l 1`,
    supernova: 'exec supernova',
    new: [63, 1234, 1, 1],
    isGroup: true,
    overwritten: 0,
    help: [true, true, true],
  });
  t.notMatch(printed, /ERROR|WARNING/);
});
