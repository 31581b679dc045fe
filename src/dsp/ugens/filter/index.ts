export * from './rlpf.js';
