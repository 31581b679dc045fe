/** PortAudio's devices, by the names that scsynth gives them. */
import type { Device } from './naudiodon.js';

export function label(device: Device): string {
  return `${device.hostAPIName} : ${device.name}`;
}

/** The device of that name, or else the first whose name contains it, among those with channels on that side. */
export function findDevice(
  devices: readonly Device[],
  name: string,
  side: 'maxInputChannels' | 'maxOutputChannels',
): Device | undefined {
  const usable = devices.filter((device) => device[side] > 0);
  return (
    usable.find((device) => label(device) === name || device.name === name) ??
    usable.find((device) => label(device).toLowerCase().includes(name.toLowerCase()))
  );
}
