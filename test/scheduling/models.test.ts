// Has Spin check the models in models/, as they are and with each of their faults.
import { execFile } from 'node:child_process';
import { cpSync } from 'node:fs';
import { promisify } from 'node:util';
import t from 'tap';
import { inProject } from '../support/project.js';
import { needs } from '../support/tools.js';

t.setTimeout(600_000);

const ASSERTION = /^pan:1: assertion violated/m;
const DEADLOCK = /^pan:1: invalid end state/m;

/** What must go wrong with each fault. The heads of the models' files explain them. */
const MODELS = {
  'ready-queue': { STAMP_FIRST: ASSERTION, READ_LATE: ASSERTION },
  ring: {
    PUBLISH_FIRST: ASSERTION,
    WRAP_LATE: ASSERTION,
    RELEASE_FIRST: ASSERTION,
    NO_GAP: ASSERTION,
    TOO_LONG: ASSERTION,
  },
  sleep: { COUNT_LATE: DEADLOCK, NOTIFY_FIRST: DEADLOCK, TICKET_LATE: DEADLOCK },
  executor: { PLAIN_COUNT: DEADLOCK, NO_REARM: ASSERTION, EDGE_LATE: ASSERTION, FINISH_LATE: DEADLOCK },
  'rw-lock': { STORE_UNLOCK: /^pan:1: (assertion|invalid end)/m, LOOK_FIRST: ASSERTION, ANY_ORDER: DEADLOCK },
};

for (const [model, faults] of Object.entries(MODELS)) {
  await t.test(model, needs('spin', 'cc'), async (t) => {
    const cwd = t.testdir();
    cpSync(inProject('models'), cwd, { recursive: true });
    const run = async (program: string, ...args: string[]) =>
      (await promisify(execFile)(program, args, { cwd })).stdout;
    async function check(...defines: string[]) {
      await run('spin', ...defines, '-a', `${model}.pml`);
      await run('cc', '-w', '-DSAFETY', 'pan.c', '-o', 'pan');
      return run('./pan', '-n', '-w22', '-m100000');
    }

    const report = await check();
    t.match(report, /errors: 0$/m);
    t.notMatch(report, /not completed|depth too small/, 'every state was reached');
    for (const [fault, error] of Object.entries(faults))
      t.match(await check(`-DFAULT_${fault}`), error, fault);
  });
}
