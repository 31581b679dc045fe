// What SendTrig, SendReply, SendPeakRMS and Poll send and print.
import t from 'tap';
import { startJack } from '../support/jack.js';
import { KILONOVA, SCSYNTH, render } from '../support/render.js';
import type { ScoreEvent } from '../support/score.js';
import { type Client, type Reply, startServer } from '../support/server.js';
import { type Input, ar, controls, kr, synthDef, unit } from '../support/synthdef.js';
import { needs } from '../support/tools.js';

const NODE = 1000;
const BLOCKS = 30;

const spell = (text: string) => [Buffer.byteLength(text), ...Int8Array.from(Buffer.from(text))];
const sink = (name: string, rate, ...inputs: Input[]) => unit({ name, rate, outputs: 0 }, ...inputs);
/** The number of the sample, or of the block. */
const clock = (rate) => unit({ name: 'Phasor', rate }, 0, 1, 0, 1e6, 0)[0];
const every = (rate, period: number) => clock(rate).mod(period).lt(1);
const poll = (rate, trig: Input, value: Input, label: string, id = -1) =>
  unit({ name: 'Poll', rate }, trig, value, id, ...spell(label));
const meter = (rate, perSecond: number, lag: number, ...signals: Input[]) =>
  sink('SendPeakRMS', rate, perSecond, lag, 7, signals.length, ...signals, ...spell('/level'));
const fading = () => ar('SinOsc', 900, 1).mul(ar('Line', 1, 0, 0.03, 0));

const brief = (build: () => unknown) =>
  synthDef('brief', () => (build(), kr('Line', 0, 1, (BLOCKS * 64) / 48000, 2)));

/** All that a synth sends in its life. */
async function messagesOf(client: Client, build: () => unknown): Promise<Reply[]> {
  await client.run(['/d_recv', brief(build)]);
  client.send('/s_new', 'brief', NODE, 0, 0);
  const replies = [...(await client.until('/n_end')), ...(await client.run())];
  return replies.filter(([address]) => !/^\/(n_|d_|done)/.test(address));
}

const SENDERS: Record<string, () => unknown> = {
  'SendTrig.ar': () => sink('SendTrig', 'ar', every('ar', 250), clock('kr'), clock('ar')),
  'SendTrig.ar often': () => sink('SendTrig', 'ar', every('ar', 21), 2.9, clock('kr')),
  'SendTrig.kr': () => sink('SendTrig', 'kr', every('kr', 7), -3, clock('ar')),
  'SendTrig.kr of a constant': () => sink('SendTrig', 'kr', 1, 0, 5),
  'SendReply.ar': () =>
    sink('SendReply', 'ar', every('ar', 250), clock('kr'), ...spell('/é'), clock('ar'), clock('kr'), 3),
  'SendReply.kr': () =>
    sink('SendReply', 'kr', every('kr', 7), -1, ...spell('plain'), clock('ar'), clock('kr')),
  'SendReply.kr without values': () => sink('SendReply', 'kr', 1, -1, ...spell('/bare')),
  'Poll.ar': () => poll('ar', every('ar', 250), clock('ar'), 'a', 4),
  'Poll.ar of a control': () => poll('ar', every('ar', 250), clock('kr'), 'a', 4),
  'Poll.kr': () => poll('kr', every('kr', 7), clock('ar'), 'k', 0),
  ...Object.fromEntries(
    [
      ['ar', 190, 0.05],
      ['ar', 375, 0],
      ['ar', 1500, 3],
      ['kr', 190, 0.05],
      ['kr', 750, 3],
      ['kr', 2000, 0],
    ].map(([rate, perSecond, lag]) => [
      `SendPeakRMS.${rate} ${perSecond} times a second`,
      () => meter(rate, +perSecond, +lag, fading(), kr('Line', -1, 0, 0.03, 0)),
    ]),
  ),
};

const LABELS = ['level', '100%g %s %% %n', 'größe', ''];
const polls = () => {
  for (const label of LABELS) poll('kr', every('kr', 20), clock('kr').div(3), label);
  poll('ar', every('ar', 1000), clock('ar').mul(1e4), 'audio');
};
const POLLED = [
  ...LABELS.map((label) => `${label}: 0`),
  'audio: 0',
  'audio: 1e+07',
  ...LABELS.map((label) => `${label}: 6.66667`),
];

for (const [name, server, options] of [
  ['kilonova', KILONOVA, {}],
  ['scsynth', SCSYNTH, needs('scsynth')],
] as const) {
  await t.test(`Poll prints its label as it is, in ${name}`, options, async (t) => {
    const events: ScoreEvent[] = [[0, ['/d_recv', brief(polls)], ['/s_new', 'brief', NODE, 0, 0]], [0.1]];
    const { printed } = await render(server, events);
    t.same(
      printed.split('\n').filter((line) => line.includes(': ')),
      POLLED,
    );
  });
}

await t.test('a node ID is printed whole', async (t) => {
  const check = brief(() => kr('CheckBadValues', Infinity, -7, 1));
  const { printed } = await render(KILONOVA, [[0, ['/d_recv', check], ['/s_new', 'brief', 2 ** 26 + 1]]]);
  t.match(printed, 'Infinite number found in Synth 67108865, ID: -7\n');
});

await t.test('units send what they see', async (t) => {
  const client = await (await startServer(t, { flags: ['-S', 48000] })).udp();
  await client.run(['/notify', 1]);
  const samples = Array.from({ length: 8 }, (_, i) => 250 * i);
  t.same(
    await messagesOf(client, SENDERS['SendTrig.ar']),
    samples.map((at) => ['/tr', NODE, at >> 6, at]),
  );
  t.same(
    await messagesOf(client, SENDERS['SendReply.ar']),
    samples.map((at) => ['/é', NODE, at >> 6, at, at >> 6, 3]),
  );
  const square = () => meter('ar', 96, 0, every('ar', 4).mul(-0.5));
  t.same(await messagesOf(client, square), Array(3).fill(['/level', NODE, 7, 0.5, 0.25]));

  for (const perSecond of [0, -1, NaN, 1e9]) {
    const sent = await messagesOf(client, () => meter('ar', perSecond, 1, fading()));
    t.equal(sent.length > 0, perSecond > 1, `a meter at ${perSecond} Hz comes to its end`);
  }
  const refusal = async (build) => `${(await client.ask('/fail', '/d_recv', brief(build)))[2]}`;
  t.match(await refusal(() => sink('SendReply', 'kr', 1, 0, 9, 47)), /length of its address/);
  t.match(
    await refusal(() => sink('SendReply', 'kr', 1, 0, 1, controls({ letter: 47 }).letter)),
    /not constant/,
  );
});

await t.test(
  'units send what they send in scsynth',
  needs('scsynth', 'jackd', 'jack_lsp', 'setpriv'),
  async (t) => {
    const { env } = await startJack(t, { period: 256 });
    const servers = [startServer(t, { flags: ['-S', 48000] }), startServer(t, { env, server: SCSYNTH })];
    const clients = await Promise.all(servers.map(async (server) => (await server).udp()));
    for (const client of clients) await client.run(['/notify', 1]);
    for (const [name, build] of Object.entries(SENDERS)) {
      const [ours, theirs] = await Promise.all(clients.map((client) => messagesOf(client, build)));
      const near = (a, b) => typeof a === 'number' && Math.abs(a - b) <= 1e-5 * Math.abs(b);
      const snapped = ours.map((reply, i) => [
        reply.types,
        ...reply.map((it, k) => (near(it, theirs[i]?.[k]) ? theirs[i][k] : it)),
      ]);
      t.ok(theirs.length > 0, `${name} sends`);
      t.same(
        snapped,
        theirs.map((reply) => [reply.types, ...reply]),
        name,
      );
    }
  },
);
