import { type Socket, createSocket } from 'node:dgram';
import { isIPv6 } from 'node:net';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { LIMITS } from '../../limits.js';
import type { Receiver, Transport } from './client.js';
import { listening } from './listen.js';

const MAX_DATAGRAM = 65507;
const SOCKET_BUFFER_BYTES = 16 * 2 ** 20;

/** Some systems refuse a size above their limit, where Linux cuts it down. */
function enlargeBuffers(socket: Socket): void {
  for (let bytes = SOCKET_BUFFER_BYTES; bytes > MAX_DATAGRAM; bytes /= 2) {
    try {
      socket.setRecvBufferSize(bytes);
      socket.setSendBufferSize(bytes);
      return;
    } catch {
      continue;
    }
  }
}

export async function listenUdp(host: string, port: number, receiver: Receiver): Promise<Transport> {
  const socket = createSocket(isIPv6(host) ? 'udp6' : 'udp4');
  await listening(socket.bind(port, host), `UDP ${host}:${port}`);
  enlargeBuffers(socket);

  let unsent = 0;
  let open = true;
  const sent = () => unsent--;
  socket.on('error', (error) => receiver.warn(`UDP: ${error.message}`));
  socket.on('message', (packet, from) => {
    const send = (reply: Buffer) => {
      // Like any datagram, a reply is lost when the network cannot keep up.
      if (!open || from.port === 0 || socket.getSendQueueSize() > LIMITS.unreadBytes.most) return;
      unsent++;
      socket.send(reply, from.port, from.address, sent);
    };
    receiver.receive({ key: `UDP ${from.address}:${from.port}`, maxReply: MAX_DATAGRAM, send }, packet);
  });

  ({ port } = socket.address());
  return {
    description: `UDP ${host}:${port}`,
    port,
    // Datagrams left in the socket would be lost, so they are always read.
    setPaused: () => {},
    async close() {
      open = false;
      while (unsent > 0) await nextTurn();
      socket.close();
    },
  };
}
