/** Workers would inherit the process's loaders and flags, and start many times more slowly. */
export const WORKER_OPTIONS = { execArgv: [] };

/**
 * The module that a thread or process starts from, by its path within server/. In the bundle, all
 * code takes itself to lie in server/, so no module of a subfolder may go by its own URL. See bundle.js.
 */
export const entryPoint = (path: string): URL => new URL(path, import.meta.url);
