import { type EventEmitter, once } from 'node:events';
import { UserError, messageOf } from '../user-error.js';

const REASONS: Record<string, string> = {
  EADDRINUSE: 'the port is in use, perhaps by another server',
  EADDRNOTAVAIL: 'this machine has no such address (-B)',
  EACCES: 'permission denied',
};

/** Waits until a socket listens, or fails with a line for the user. */
export async function listening(socket: EventEmitter, description: string): Promise<void> {
  try {
    await once(socket, 'listening');
  } catch (error) {
    const reason = REASONS[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);
    throw new UserError(`cannot listen on ${description}: ${reason}`);
  }
}
