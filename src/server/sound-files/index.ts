/** Sound files. Everything here blocks on the disk: it belongs to background threads and offline rendering. */
export { SoundFileError } from './error.js';
export { checkFormat } from './formats.js';
export { openSoundFile, type SoundFileReader } from './reader.js';
export { createSoundFile, type SoundFileOptions, type SoundFileWriter } from './writer.js';
