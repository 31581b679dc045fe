import { timingSafeEqual } from 'node:crypto';
import { type AddressInfo, type Socket, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { LIMITS, beyond } from '../../limits.js';
import { UserError } from '../user-error.js';
import type { Client, Receiver, Transport } from './client.js';
import { Frames, framed } from './frames.js';
import { listening } from './listen.js';

const PASSWORD_MILLISECONDS = 10_000;
/** A stranger gets no more memory than this. */
const PASSWORD_BYTES = 65536;
const CLOSING_MILLISECONDS = 500;

interface Access {
  readonly password: string | undefined;
  readonly maxLogins: number;
}

/** The password comes as a packet of its own, with or without the zeros that end an OSC string. */
function isPassword(packet: Buffer, password: string): boolean {
  const given = packet.includes(0) ? packet.subarray(0, packet.indexOf(0)) : packet;
  const wanted = Buffer.from(password);
  return given.length === wanted.length && timingSafeEqual(given, wanted);
}

function serve(socket: Socket, key: string, password: string | undefined, receiver: Receiver): void {
  const cutOff = (reason: string) => {
    receiver.warn(`closed the connection of ${key}: ${reason}`);
    socket.destroy();
  };
  const client: Client = {
    key,
    maxReply: LIMITS.packetBytes.most,
    send(packet) {
      if (!socket.writable) return;
      if (socket.writableLength > LIMITS.unreadBytes.most)
        return cutOff(`it does not read its replies; ${beyond(LIMITS.unreadBytes)}`);
      socket.write(framed(packet));
    },
  };

  let awaited = password;
  const deadline = awaited ? setTimeout(cutOff, PASSWORD_MILLISECONDS, 'it sent no password') : undefined;
  const frames = new Frames();
  socket.on('data', (chunk) => {
    try {
      for (const packet of frames.push(chunk)) {
        if (!awaited) receiver.receive(client, packet);
        else if (!isPassword(packet, awaited)) throw new UserError('wrong password');
        else {
          awaited = undefined;
          clearTimeout(deadline);
        }
      }
      if (awaited && socket.bytesRead > PASSWORD_BYTES) throw new UserError('wrong password');
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      cutOff(error.message);
    }
  });
  // 'close' follows every error.
  socket.on('error', () => {});
  socket.on('close', () => {
    clearTimeout(deadline);
    receiver.disconnect(client);
  });
}

export async function listenTcp(
  host: string,
  port: number,
  access: Access,
  receiver: Receiver,
): Promise<Transport> {
  const sockets = new Set<Socket>();
  let connections = 0;
  let isPaused = false;
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket.on('close', () => sockets.delete(socket)));
    serve(socket, `TCP client ${++connections}`, access.password, receiver);
    if (isPaused) socket.pause();
  });
  server.maxConnections = access.maxLogins;
  server.on('drop', () => receiver.warn(`refused a TCP client: the limit is ${access.maxLogins} (-l)`));
  await listening(server.listen(port, host), `TCP ${host}:${port}`);
  server.on('error', (error) => receiver.warn(`TCP: ${error.message}`));

  ({ port } = server.address() as AddressInfo);
  return {
    description: `TCP ${host}:${port}`,
    port,
    setPaused(paused) {
      isPaused = paused;
      for (const socket of sockets) socket[paused ? 'pause' : 'resume']();
    },
    async close() {
      server.close();
      const flushed = [...sockets].map((socket) => new Promise<void>((done) => socket.end(() => done())));
      await Promise.race([Promise.all(flushed), sleep(CLOSING_MILLISECONDS, undefined, { ref: false })]);
      for (const socket of sockets) socket.destroy();
    },
  };
}
