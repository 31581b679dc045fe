export * from './ambisonic.js';
export * from './stereo.js';
export * from './surround.js';
