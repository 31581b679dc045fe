/** The JACK driver. Its process callback, in native/, hands each period to the audio thread and waits for it. */
import type { Alarm } from '../../atomics-sync/wake-up.js';
import { requireAddon } from '../native.js';
import { type Driver, type DriverRequest, MAX_PERIOD, type Port } from './driver.js';
import { Exchange } from './exchange.js';
import { connectPorts } from './jack-wiring.js';

const DEFAULT_CLIENT = 'SuperCollider';
const WATCH_MILLISECONDS = 100;
const NO_ALARM: Alarm = { words: new Int32Array(1), epoch: 0, count: 0 };
const GONE = 'the JACK server has stopped, or has dropped this client';

/** -H is CLIENT or SERVER:CLIENT, and either may be empty. */
function names(device = ''): [server: string, client: string] {
  const colon = device.indexOf(':');
  return [device.slice(0, Math.max(colon, 0)), device.slice(colon + 1) || DEFAULT_CLIENT];
}

export function openJack(request: DriverRequest): Driver {
  const { inputs, outputs, blockSize, log } = request;
  const addon = requireAddon();
  const exchange = new Exchange({ inputs, outputs, blockSize });
  const client = addon.jackOpen(...names(request.device), inputs, outputs);
  let watch: NodeJS.Timeout | undefined;
  let open = true;

  const close = (): void => {
    if (!open) return;
    open = false;
    clearInterval(watch);
    process.off('exit', close);
    // This comes first, since closing the client waits for a callback that may be waiting for us.
    addon.closeHandoff(exchange.handoff);
    addon.jackClose(client);
  };
  process.on('exit', close);

  const opened = addon.jackState(client);
  if (!opened) {
    close();
    throw new Error(GONE);
  }
  const [sampleRate, period, priority] = opened;
  log(`JACK: the client's name is '${addon.jackName(client)}'`);
  if (request.sampleRate && request.sampleRate !== sampleRate) {
    log(`JACK runs at ${sampleRate} Hz, so -S ${request.sampleRate} is ignored`);
  }

  let lastPeriod = period;
  /** Returns why the server cannot go on, or nothing. */
  const check = (): string | undefined => {
    const state = addon.jackState(client);
    if (!state) return GONE;
    const [rate, frames] = state;
    if (rate !== sampleRate) return `JACK's sample rate changed from ${sampleRate} to ${rate} Hz`;
    if (frames > MAX_PERIOD) return `JACK's period of ${frames} frames is over the limit of ${MAX_PERIOD}`;
    if (frames !== lastPeriod) log(`JACK: the period is now ${frames} frames`);
    lastPeriod = frames;
  };

  return {
    name: 'jack',
    sampleRate,
    period,
    priority: Math.max(priority, 0),
    handle: { name: 'jack', inputs, outputs, blockSize, sampleRate, period, shared: exchange.shared },
    start(onLost) {
      addon.jackActivate(
        client,
        exchange.handoff,
        exchange.time,
        exchange.samples,
        exchange.stride,
        MAX_PERIOD,
      );
      connectPorts(client, request);
      watch = setInterval(() => {
        const reason = check();
        if (reason === undefined) return;
        clearInterval(watch);
        onLost(reason);
      }, WATCH_MILLISECONDS);
    },
    xruns: () => (open ? (addon.jackState(client)?.[3] ?? 0) : 0),
    close: async () => close(),
  };
}

/** Its periods are JACK's own, which need not be whole blocks. */
export class JackPort extends Exchange implements Port {
  readonly #addon = requireAddon();

  nextPeriod({ words, epoch, count }: Alarm = NO_ALARM): number {
    for (;;) {
      const frames = this.#addon.awaitPeriod(this.handoff, words, epoch, count);
      if (frames >= 0) return frames;
    }
  }

  finishPeriod(): void {
    this.#addon.finishPeriod(this.handoff);
  }
}

export function describeJack(): string[] {
  const addon = requireAddon();
  const client = addon.jackOpen('', 'kilonova-devices', 0, 0);
  try {
    const state = addon.jackState(client);
    if (!state) throw new Error(GONE);
    return [`${state[0]} Hz, ${state[1]} frames a period`, ...addon.jackPorts(client, '', 0)];
  } finally {
    addon.jackClose(client);
  }
}
