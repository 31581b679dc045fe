// Boots a live server as a process of its own, and talks to it over loopback.
import { spawn } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { EventEmitter, once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import type { Test } from 'tap';
import { KILONOVA, type Server, isScsynth } from './render.js';
import { type Command, message, sized } from './score.js';

const PATIENCE_MILLISECONDS = 60_000;

/** An address and its arguments. `types` holds their type tags. */
export type Reply = [address: string, ...args: (number | string)[]] & { types: string };

/** Seconds since 1900, for the time of a live bundle. */
export const inSeconds = (delay: number) => Date.now() / 1000 + 2_208_988_800 + delay;

export function decodeReply(bytes: Buffer): Reply {
  let at = 0;
  const text = () => {
    const [start, end] = [at, bytes.indexOf(0, at)];
    at = (end + 4) & ~3;
    return bytes.toString('utf8', start, end);
  };
  const readers = {
    s: text,
    i: () => bytes.readInt32BE((at += 4) - 4),
    f: () => bytes.readFloatBE((at += 4) - 4),
    d: () => bytes.readDoubleBE((at += 8) - 8),
  };
  const address = text();
  const types = text().slice(1);
  const reply = [address, ...[...types].map((type) => readers[type]())];
  return Object.defineProperty(reply, 'types', { value: types }) as Reply;
}

/** Waits for `look` to find something, looking again whenever `events` says 'change'. */
async function found<T>(events: EventEmitter, what: string, look: () => T | undefined): Promise<T> {
  const signal = AbortSignal.timeout(PATIENCE_MILLISECONDS);
  for (let result = look(); ; result = look()) {
    if (result !== undefined) return result;
    await once(events, 'change', { signal }).catch(() => {
      throw new Error(`gave up waiting for ${what}`);
    });
  }
}

export class Client {
  /** What has come and has not been taken yet. */
  readonly replies: Reply[] = [];
  closed = false;
  readonly #events = new EventEmitter();
  #syncs = 0;

  constructor(
    /** Sends one packet. */
    readonly packet: (bytes: Uint8Array) => void,
    readonly close: () => void,
  ) {}

  received(bytes: Buffer | undefined): void {
    if (bytes) this.replies.push(decodeReply(bytes));
    else this.closed = true;
    this.#events.emit('change');
  }

  send(...command: Command): void {
    this.packet(message(...command));
  }

  /** Takes the replies up to and including the first with this address. */
  async until(address: string): Promise<Reply[]> {
    let searched = 0;
    return found(this.#events, address, () => {
      while (searched < this.replies.length) {
        if (this.replies[searched++][0] === address) return this.replies.splice(0, searched);
      }
      if (this.closed) throw new Error(`the connection closed before ${address}`);
    });
  }

  /** Sends a command, and returns the first reply with this address. Those before it are dropped. */
  async ask(address: string, ...command: Command): Promise<Reply> {
    this.send(...command);
    return (await this.until(address)).at(-1) as Reply;
  }

  /** Sends commands or encoded packets, then /sync, and takes all the replies before /synced. */
  async run(...commands: (Command | Uint8Array)[]): Promise<Reply[]> {
    for (const command of commands) this.packet(Array.isArray(command) ? message(...command) : command);
    this.send('/sync', ++this.#syncs);
    return (await this.until('/synced')).slice(0, -1);
  }

  async untilClosed(): Promise<void> {
    await found(this.#events, 'the connection to close', () => this.closed || undefined);
  }
}

export async function freePort(): Promise<number> {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}

export async function connectTcp(port: number) {
  const socket = connect({ port, host: '127.0.0.1', noDelay: true });
  await once(socket, 'connect');
  const client = new Client(
    (bytes) => socket.write(sized(bytes)),
    () => socket.destroy(),
  );
  let held = Buffer.alloc(0);
  socket.on('data', (chunk) => {
    held = Buffer.concat([held, chunk]);
    while (held.length >= 4 && held.length >= 4 + held.readInt32BE()) {
      client.received(held.subarray(4, 4 + held.readInt32BE()));
      held = held.subarray(4 + held.readInt32BE());
    }
  });
  socket.on('error', () => {}).on('close', () => client.received(undefined));
  return Object.assign(client, { socket });
}

export interface ServerOptions {
  flags?: (string | number)[];
  /** Ours by default, which gets the null driver unless the flags name one. scsynth needs JACK's `env`. */
  server?: Server;
  env?: NodeJS.ProcessEnv;
}

/** Starts a server on free UDP and TCP ports, waits until it is ready, and stops it when the test ends. */
export async function startServer(t: Test, { flags = [], server = KILONOVA, env }: ServerOptions = {}) {
  const ours = !isScsynth(server);
  const port = ours ? 0 : await freePort();
  const own = ours ? ['--driver', 'null', '-T', 2] : [];
  const [program, ...args] = [...server, ...own, '-u', port, '-t', port, '-D', 0, '-R', 0, ...flags].map(
    String,
  );
  const child = spawn(program, args, { env, stdio: ['ignore', 'pipe', 'pipe'] });
  const output = { stdout: '', stderr: '', ended: false };
  const events = new EventEmitter();
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
      events.emit('change');
    });
  }
  const exited = once(child, 'close').then(([status, signal]) => {
    output.ended = true;
    // Datagrams still on their way get a moment to arrive.
    setTimeout(() => clients.forEach((client) => client.received(undefined)), 500).unref();
    events.emit('change');
    return (status ?? signal) as number | string;
  });
  const clients: Client[] = [];
  t.teardown(async () => {
    for (const client of clients) client.close();
    child.kill();
    const insist = setTimeout(() => child.kill('SIGKILL'), 5000);
    await exited;
    clearTimeout(insist);
  });

  /** Waits until standard output matches. */
  const printed = (pattern: RegExp) =>
    found(events, `${pattern}`, () => {
      const match = pattern.exec(output.stdout);
      if (!match && output.ended) throw new Error(`the server ended:\n${output.stdout}${output.stderr}`);
      return match ?? undefined;
    });
  await printed(/^SuperCollider 3 server ready/m);
  const portOf = (protocol: string) =>
    port || Number(new RegExp(`${protocol} \\S+:(\\d+)`).exec(output.stdout)?.[1]);
  const [udpPort, tcpPort] = [portOf('UDP'), portOf('TCP')];

  async function tcp() {
    const client = await connectTcp(tcpPort);
    clients.push(client);
    return client;
  }

  async function udp() {
    const socket = createSocket({ type: 'udp4', recvBufferSize: 2 ** 22 });
    socket.connect(udpPort, '127.0.0.1');
    await once(socket, 'connect');
    const client = new Client(
      (bytes) => socket.send(bytes),
      () => socket.close(),
    );
    socket.on('message', (bytes) => client.received(bytes)).on('error', () => client.received(undefined));
    clients.push(client);
    return client;
  }

  return { child, output, exited, printed, udpPort, tcpPort, tcp, udp };
}
