export * from './buf-info.js';
export * from './local-buf.js';
export * from './play-buf.js';
