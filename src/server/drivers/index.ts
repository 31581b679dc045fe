/** Chooses a driver. */
import type { Driver, DriverHandle, DriverName, DriverRequest, Port } from './driver.js';
import { NullPort, openNull } from './null.js';

/** Control thread. Opens the named driver or throws; with no name, the first that works. Logs which. */
export async function openDriver(name: DriverName | undefined, request: DriverRequest): Promise<Driver> {
  if (name !== undefined && name !== 'null') throw new Error(`the ${name} driver is not available`);
  const driver = openNull(request);
  request.log(`Audio driver: ${driver.name}, ${driver.sampleRate} Hz, ${driver.period} frames a period`);
  return driver;
}

/** Audio thread. */
export function attach(handle: DriverHandle): Port {
  return new NullPort(handle);
}

/** The text of `kilonova devices`. */
export async function describeDevices(): Promise<string> {
  return 'null\n  no sound, paced by a clock';
}
