/** Runs one of a set of tasks, by name. Arguments and results must survive `postMessage`. */
export type TaskRunner<Tasks extends Record<string, (...args: never[]) => unknown>> = <
  Name extends keyof Tasks,
>(
  name: Name,
  ...args: Parameters<Tasks[Name]>
) => Promise<Awaited<ReturnType<Tasks[Name]>>>;

/** Runs tasks on the calling thread. */
export function runHere<Tasks extends Record<string, (...args: never[]) => unknown>>(
  tasks: Tasks,
): TaskRunner<Tasks> {
  const run = async (name: keyof Tasks, ...args: never[]) => tasks[name](...args);
  return run as TaskRunner<Tasks>;
}
