import { SoundFileError } from '../error.js';

/**
 * Hands a codec data that may be damaged. The packages print their complaints on standard error, which some
 * clients take for the end of the server, and they do so before they first await anything. Their code may trap.
 */
export async function guarded<T>(format: string, decode: () => T | Promise<T>): Promise<T> {
  const quietly = () => {
    const { error } = console;
    console.error = () => {};
    try {
      return decode();
    } finally {
      console.error = error;
    }
  };
  try {
    return await quietly();
  } catch (cause) {
    throw new SoundFileError(`its ${format} data cannot be decoded`, { cause });
  }
}
