import { createSocket } from 'node:dgram';
import { connect, isIPv6 } from 'node:net';
import { MessageReader } from '../../osc/decode.js';
import { encodeMessage, int } from '../../osc/encode.js';
import { Frames, framed } from '../../transport/frames.js';
import { UserError } from '../../user-error.js';

const PATIENCE_SECONDS = 3;

export interface Address {
  readonly protocol: 'UDP' | 'TCP';
  readonly host: string;
  readonly port: number;
  readonly password?: string;
}

export type Answer = (number | string)[];

export const describeAddress = ({ protocol, host, port }: Address) => `${protocol} ${host}:${port}`;

/** Asks a server one thing at a time, without logging in. After its first failure it is of no more use. */
export class Connection {
  readonly close: () => void;
  readonly #send: (packet: Buffer) => void;
  #waiting:
    { command: string; resolve: (answer: Answer) => void; reject: (error: Error) => void } | undefined;
  #failure: UserError | undefined;

  constructor(readonly address: Address) {
    const { protocol, host, port, password } = address;
    const onError = ({ code, message }: NodeJS.ErrnoException) =>
      this.#fail(code === 'ECONNREFUSED' ? 'nothing listens there' : message);
    if (protocol === 'UDP') {
      const socket = createSocket(isIPv6(host) ? 'udp6' : 'udp4');
      const connected = new Promise((resolve) => socket.once('connect', resolve));
      socket.on('error', onError).on('message', (packet) => this.#receive([packet]));
      socket.connect(port, host);
      this.#send = (packet) => void connected.then(() => socket.send(packet)).catch(onError);
      this.close = () => socket.close();
    } else {
      const socket = connect({ host, port, noDelay: true });
      const frames = new Frames();
      socket.on('error', onError).on('data', (chunk) => this.#receive(frames.push(chunk)));
      socket.on('close', () => this.#fail('it hung up: it has quit, wants a password (-p), or is full'));
      this.#send = (packet) => socket.write(framed(packet));
      this.close = () => socket.destroy();
      if (password !== undefined) this.#send(Buffer.from(password));
    }
  }

  /** Sends a command, and returns the arguments of its `.reply`. */
  async ask(command: string, args: readonly number[] = []): Promise<Answer> {
    if (this.#failure) throw this.#failure;
    const timer = setTimeout(() => this.#fail(`no reply in ${PATIENCE_SECONDS} s`), 1000 * PATIENCE_SECONDS);
    return new Promise<Answer>((resolve, reject) => {
      this.#waiting = { command, resolve, reject };
      this.#send(encodeMessage(command, args.map(int)));
    }).finally(() => clearTimeout(timer));
  }

  #receive(packets: Iterable<Buffer>): void {
    const reader = new MessageReader();
    try {
      for (const packet of packets) {
        reader.open(packet, 0, packet.length);
        const name = reader.text();
        reader.openArguments();
        const answer = reader.rest().map((it) => ('value' in it && it.type !== 'b' ? it.value : 0));
        if (name === '/fail') this.#fail(`it says "${answer.join(' ')}"`);
        else if (name === `${this.#waiting?.command}.reply`) this.#waiting?.resolve(answer);
      }
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      this.#fail('what comes from there is not OSC');
    }
  }

  #fail(reason: string): void {
    this.#failure ??= new UserError(`no server answers at ${describeAddress(this.address)}: ${reason}`);
    this.#waiting?.reject(this.#failure);
  }
}
