/** Checks the device and the rights that playing live needs, by asking for them as the server does. */
import type { World } from '../../../memory/world.js';
import { DRIVER_NAMES, type Driver } from '../../drivers/driver.js';
import { openDriver } from '../../drivers/index.js';
import { lockMemory, setPriority } from '../../native.js';
import type { Options } from '../../options.js';
import { UserError, messageOf } from '../../user-error.js';
import { type Finding, failure, ok, warning } from './finding.js';

/** What jackd gives its clients by default. */
const USUAL_PRIORITY = 5;

const FIND_A_DEVICE =
  'Start JACK (jackd -d alsa), or under PipeWire put pw-jack before the command. For PortAudio, install kilonova ' +
  'again with a C++ compiler, make and Python, and let npm run install scripts. Rendering needs no device.';

/** Opens the driver that a server would, and closes it unstarted. */
export async function checkDriver(options: Options): Promise<[Finding, Driver?]> {
  // Our own client never starts a JACK server, but one within PortAudio or ALSA might.
  process.env.JACK_NO_START_SERVER = '1';
  const names = DRIVER_NAMES.filter((name) => (options.driver ? name === options.driver : name !== 'null'));
  if (names.length === 0) throw new UserError(`there is no driver '${options.driver}'`);
  const reasons: string[] = [];
  for (const name of names) {
    try {
      const driver = await openDriver(name, { ...options, log: () => {} });
      await driver.close();
      return [
        ok(`The driver ${name}, at ${driver.sampleRate} Hz and ${driver.period} frames a period`),
        driver,
      ];
    } catch (error) {
      reasons.push(messageOf(error));
    }
  }
  return [failure(`No audio device: ${reasons.join('; ')}`, FIND_A_DEVICE)];
}

/** A refusal carries its own remedy. */
function right(what: string, refusal: string): Finding {
  return refusal ? warning(`No ${what}`, `The cause: ${refusal}.`) : ok(`The right to ${what}`);
}

export const checkLocking = ({ heap }: World): Finding => right('locked memory (-L)', lockMemory(heap.i32));

/** The calling thread keeps the priority, so this comes last. */
export function checkPriority(driver: Driver | undefined): Finding[] {
  const allowed = right('real-time priority', setPriority(driver?.priority || USUAL_PRIORITY));
  if (!driver || driver.priority > 0 || driver.name === 'null') return [allowed];
  const text = `The driver ${driver.name} runs without real-time priority, and so will the server`;
  return [allowed, warning(text, 'Use JACK, started with -R by a user who has the right.')];
}
