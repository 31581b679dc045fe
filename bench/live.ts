// The share of each JACK period that the three servers need, by JACK's own figure.
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Server } from '../test/support/render.js';
import { writeScores } from './offline.js';
import { liveServers, onStage } from './stage.js';
import { type Settings, geometricMean, inTurn, median, table } from './support.js';

const PERIOD = 256;
const SETTLING_MILLISECONDS = 2000;
const MILLISECONDS_PER_RUN = 2000;
const BUNDLE_HEAD_BYTES = 16;

/** The packets that lie one after another, each behind its length. */
function unframe(bytes: Buffer): Buffer[] {
  const packets: Buffer[] = [];
  for (let at = 0; at < bytes.length; at += 4 + bytes.readInt32BE(at))
    packets.push(bytes.subarray(at + 4, at + 4 + bytes.readInt32BE(at)));
  return packets;
}

const addressOf = (message: Buffer) => message.toString('latin1', 0, message.indexOf(0));
const messagesOf = (bundles: Buffer[]) =>
  bundles.flatMap((bundle) => unframe(bundle.subarray(BUNDLE_HEAD_BYTES)));
const isNote = (message: Buffer) => addressOf(message) === '/s_new';

/** The messages of a score that starts all its synths at time 0; nothing for any other. */
function sustained(path: string): Buffer[] | undefined {
  const bundles = unframe(readFileSync(path));
  const isFirst = (bundle: Buffer) => bundle.readBigUInt64BE(8) === 0n;
  if (messagesOf(bundles.filter((bundle) => !isFirst(bundle))).some(isNote)) return undefined;
  return messagesOf(bundles.filter(isFirst));
}

const measure = (server: Server, messages: Buffer[], runs: number) =>
  onStage(server, PERIOD, async ({ client, measure }) => {
    for (const [i, message] of messages.entries()) {
      client.packet(message);
      if (/^\/[db]_/.test(addressOf(message)) || i % 64 === 0) await client.run();
    }
    await sleep(SETTLING_MILLISECONDS);
    const { loads, xruns } = await measure(false, () => sleep(runs * MILLISECONDS_PER_RUN));
    const [, , , synths] = await client.ask('/status.reply', '/status');
    if (synths !== messages.filter(isNote).length) throw new Error(`only ${synths} synths play`);
    return { load: median(loads), xruns };
  });

export async function live({ threads, runs, workloads }: Settings): Promise<void> {
  const servers = liveServers(Math.max(...threads));
  const row = table(14, 'Workload', ...Object.keys(servers), 'Against the best');
  const ratios: number[] = [];
  for (const [name, path] of writeScores(workloads)) {
    const messages = sustained(path);
    if (!messages) continue;
    const results = await inTurn(Object.entries(servers), ([label, server]) =>
      measure(server, messages, runs).catch((error) =>
        console.error(`${label} on ${name}: ${error.message}`),
      ),
    );
    const [scsynth, supernova, ours] = results.map((result) => result?.load ?? Infinity);
    ratios.push(Math.min(scsynth, supernova) / ours);
    const cells = results.map((it) => (it ? `${it.load.toFixed(1)} %, ${it.xruns} xruns` : 'fails'));
    row(name, ...cells, `${ratios.at(-1)?.toFixed(1)}×`);
  }
  row('Geometric mean', '', '', '', `${geometricMean(ratios).toFixed(1)}×`);
}
