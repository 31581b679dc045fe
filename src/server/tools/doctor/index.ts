import { createWorld } from '../../create-world.js';
import { serverOptions } from '../../options.js';
import { checkDriver, checkLocking, checkPriority } from './audio.js';
import type { Finding } from './finding.js';
import { checkAddons, checkNode } from './installation.js';
import { checkLibraries, checkScripts } from './plugins.js';
import { checkExtension, checkSclang } from './sclang.js';

/** At once, so that what has been found is not lost if a compiled plug-in crashes. */
function show(...findings: Finding[]): void {
  for (const { level, text, remedy } of findings) {
    console.log(`${level.padEnd(9)}${text}${remedy ? `\n         ${remedy}` : ''}`);
    if (level === 'FAILED') process.exitCode = 1;
  }
}

/** `kilonova doctor`: what a server with these flags would lack, and how to supply it. */
export async function doctor(flags: readonly string[]): Promise<void> {
  const options = serverOptions(flags);
  const node = checkNode();
  show(node);
  if (node.level === 'FAILED') return;
  show(...(await checkAddons()));
  const [device, driver] = await checkDriver(options);
  show(device, checkSclang(), checkExtension());
  show(...(await checkScripts(options)));
  const world = createWorld(options, driver?.sampleRate ?? 48000);
  show(...checkLibraries(world));
  show(checkLocking(world), ...checkPriority(driver));
  // A compiled plug-in may have started threads.
  process.exit();
}
