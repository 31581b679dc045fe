export * from './control.js';
export { In, InFeedback, InTrig, LagIn, SharedIn } from './in.js';
export * from './local.js';
export * from './out.js';
