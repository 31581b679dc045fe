export { BeatTrack } from './beat-track.js';
