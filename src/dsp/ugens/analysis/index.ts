export { BeatTrack } from './beat-track.js';
export { BeatTrack2 } from './beat-track2.js';
export { KeyTrack } from './key-track.js';
export { Loudness } from './loudness.js';
export { MFCC } from './mfcc.js';
export { Onsets } from './onsets.js';
export { Pitch } from './pitch.js';
export { SpecCentroid, SpecFlatness, SpecPcile } from './spec-stats.js';
