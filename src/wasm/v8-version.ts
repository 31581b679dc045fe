/** From V8 13, which Node 24 brought, WebAssembly has another optimiser, with other flags and other strengths. */
export const HAS_TURBOSHAFT = parseInt(process.versions.v8) >= 13;
