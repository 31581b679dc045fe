export * from './buf-info.js';
export * from './local-buf.js';
