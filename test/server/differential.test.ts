// The same seeded commands go to scsynth and to us. KILONOVA_SEEDS and KILONOVA_STEPS make a longer run.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect, isDeepStrictEqual } from 'node:util';
import t from 'tap';
import { startJack } from '../support/jack.js';
import { Random } from '../support/random.js';
import { SCSYNTH, encodeWav } from '../support/render.js';
import type { Command } from '../support/score.js';
import { type Client, type Reply, startServer } from '../support/server.js';
import { needs } from '../support/tools.js';
import { temporaryFolder } from './fixtures.js';
import { CONTROL_BUSES, DEFS, commandMaker } from './random-commands.js';

const SEEDS = process.env.KILONOVA_SEEDS?.split(',').map(Number) ?? [1];
const STEPS = Number(process.env.KILONOVA_STEPS ?? 700);

/** We refuse these on purpose, where scsynth would corrupt its tree or say /done having done nothing. */
const REFUSALS = /root group|into itself|is not allocated/;

/** What must agree: all but a failure's wording, and the measurements of /status. */
function essence(reply: Reply) {
  if (reply[0] === '/fail') return [reply.types, reply[0], reply[1], ...reply.slice(3)];
  return [reply.types, ...(reply[0] === '/status.reply' ? reply.slice(0, 6) : reply)];
}

/** Another thread of scsynth's sends /d_removed, so its place among the replies is not fixed. */
const removalsLast = ([a]: Reply, [b]: Reply) => Number(a === '/d_removed') - Number(b === '/d_removed');

/** scsynth also garbles channels that do not fit a buffer, and hides the target of a failed replacement. */
function breaksScsynth([address, ...args]: Command, replies: Reply[]): boolean {
  const action = args[`${address}`.startsWith('/s_new') ? 2 : 1];
  const failure = `${replies.find(([first]) => first === '/fail')?.[2]}`;
  if (address === '/b_readChannel' && failure.includes('mismatch')) return true;
  return REFUSALS.test(failure) || (action === 4 && /duplicate|reserved/.test(failure));
}

/** A synth made in a paused group has never run, and scsynth cannot resume such a one once it is paused. */
async function pausesGroup(client: Client, [address, ...args]: Command): Promise<boolean> {
  if (address !== '/n_run') return false;
  const paused = args.filter((_, i) => i % 2 === 0 && args[i + 1] === 0);
  const replies = await client.run(...paused.map((id): Command => ['/g_queryTree', id, 0]));
  return replies.some(([first]) => first === '/g_queryTree.reply');
}

/** The part of the server that a command could have changed. */
async function state(client: Client, [address]: Command): Promise<Reply[]> {
  if (!`${address}`.startsWith('/b_'))
    return client.run(['/g_queryTree', 0, 1], ['/c_getn', 40, CONTROL_BUSES - 40]);
  const infos = await client.run(['/b_query', 0], ['/b_query', 1], ['/b_query', 2]);
  const wholes = infos.map(([, index, frames, channels]): Command => [
    '/b_getn',
    index,
    0,
    +frames * +channels,
  ]);
  return [...infos, ...(await client.run(...wholes))];
}

t.setTimeout(600_000);

for (const seed of SEEDS) {
  await t.test(
    `random commands, seed ${seed}`,
    needs('scsynth', 'jackd', 'jack_lsp', 'setpriv'),
    async (t) => {
      t.setTimeout(600_000);
      const { env } = await startJack(t, { period: 64 });
      const flags = ['-c', CONTROL_BUSES, '-Z', 64, '-i', 0, '-o', 2];
      const servers = await Promise.all([
        startServer(t, { flags }),
        startServer(t, { flags, env, server: SCSYNTH }),
      ]);
      const [ours, theirs] = await Promise.all(servers.map((server) => server.udp()));
      for (const client of [ours, theirs])
        await client.run(['/notify', 1], ...DEFS.map((def): Command => ['/d_recv', def]));

      const soundFile = join(temporaryFolder(t), 'ramps.wav');
      const ramp = (sign: number) => Float32Array.from({ length: 12 }, (_, i) => (sign * (i + 1)) / 16);
      writeFileSync(soundFile, encodeWav([ramp(1), ramp(-1)], 48000));
      const next = commandMaker(new Random(seed), soundFile);
      const seen = new Set<string>();
      let compared = 0;
      for (let step = 0; step < STEPS; step++) {
        const command = next();
        if (await pausesGroup(ours, command)) continue;
        const actual = await ours.run(command);
        if (breaksScsynth(command, actual)) continue;
        // scsynth crashes on these, given a buffer that has been freed.
        const setsRange = command[0] === '/b_setn' || command[0] === '/b_fill';
        if (setsRange && (await ours.ask('/b_info', '/b_query', command[1]))[2] === 0) continue;
        const expected = await theirs.run(command).catch(() => {
          throw new Error(`scsynth itself has stopped at step ${step}: ${inspect(command)}`);
        });
        const [actualState, expectedState] = await Promise.all([
          state(ours, command),
          state(theirs, command),
        ]);
        const [found, wanted] = [
          [...actual, ...actualState],
          [...expected, ...expectedState],
        ].map((all) => all.toSorted(removalsLast).map(essence));
        if (!isDeepStrictEqual(found, wanted)) {
          return void t.strictSame(
            found,
            wanted,
            `step ${step}: ${inspect(command, { breakLength: Infinity })}`,
          );
        }
        for (const [address] of actual) seen.add(address);
        compared++;
      }
      t.ok(compared > STEPS * 0.8, `${compared} commands had the same replies and left the same state`);
      t.ok(seen.size >= 14, `the replies were of ${seen.size} kinds`);
    },
  );
}
