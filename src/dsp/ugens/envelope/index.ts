export { EnvGen } from './env-gen.js';
