export * from './delay-comb-allpass.js';
export * from './del-tap.js';
export * from './pitch-shift.js';
export * from './pluck.js';
