/** Workers would inherit the process's loaders and flags, and start many times more slowly. */
export const WORKER_OPTIONS = { execArgv: [] };
