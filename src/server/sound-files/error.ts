import { getSystemErrorMap } from 'node:util';

/** Any failure to read or write a sound file. The message is fit to show to a user. */
export class SoundFileError extends Error {
  override name = 'SoundFileError';
}

/** Puts the file and the action before the cause, in the words that scsynth starts with. */
export function failure(path: string, action: 'opened' | 'read' | 'written', cause: unknown): SoundFileError {
  return new SoundFileError(`File '${path}' could not be ${action}: ${reason(cause)}`, { cause });
}

function reason(cause: unknown): string {
  if (!(cause instanceof Error)) return String(cause);
  const { errno } = cause as NodeJS.ErrnoException;
  return (errno === undefined ? undefined : getSystemErrorMap().get(errno)?.[1]) ?? cause.message;
}
