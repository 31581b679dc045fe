export { EnvGen } from './env-gen.js';
export { IEnvGen } from './i-env-gen.js';
export { Line, XLine } from './line.js';
export { Linen } from './linen.js';
