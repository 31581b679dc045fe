export * from './buf-info.js';
export * from './buf-rd-wr.js';
export * from './local-buf.js';
export * from './play-buf.js';
export * from './record-buf.js';
export * from './scope-out.js';
