/** The entry point of a helper thread: a task that runs jobs until the server stops. */
import { World } from '../../memory/world.js';
import { serveBlocks } from '../../pgroup/scheduling.js';
import { setPriority } from '../native.js';
import { layOut } from '../protocol/layout.js';
import type { HelperTask } from '../threads.js';
import { collectGarbage } from './garbage.js';
import { Runner } from './runner.js';

export default function help(task: HelperTask): void {
  try {
    serve(task);
  } catch (error) {
    // The thread outlives an exception.
    task.lifeline?.close();
    throw error;
  }
}

function serve({ config, memory, thread, codePort, missedCode, priority }: HelperTask): void {
  const world = new World(config, memory);
  const layout = layOut(world);
  const runner = new Runner(world, layout, thread, codePort, missedCode);
  runner.catchUp();
  if (priority > 0) {
    collectGarbage();
    // The audio thread reports it if this is not allowed.
    setPriority(priority);
  }
  serveBlocks(world, layout.scheduling, thread, runner);
}
