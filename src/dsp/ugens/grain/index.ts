export * from './grain-buf.js';
export * from './grain-in.js';
export * from './grain-sin.js';
export * from './warp1.js';
