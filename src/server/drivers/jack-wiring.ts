/** Which JACK ports the server connects to as it starts. Control thread only. */
import { requireAddon } from '../native.js';
import type { DriverRequest } from './driver.js';

const Flag = { input: 1, output: 2, physical: 4 } as const;

/** The ports that a value of SC_JACK_DEFAULT_INPUTS or _OUTPUTS stands for, one for each of our channels. */
function peers(client: number, setting: string, direction: number): string[] {
  if (setting === '') return [];
  if (setting.includes(':')) return setting.split(',');
  const addon = requireAddon();
  const matches = addon.jackPorts(client, setting, direction);
  // Under PipeWire the hardware goes by other names.
  if (matches.length === 0 && setting === 'system')
    return addon.jackPorts(client, '', direction | Flag.physical);
  return matches;
}

export function connectPorts(client: number, { inputs, outputs, log }: DriverRequest): void {
  const addon = requireAddon();
  const name = addon.jackName(client);
  const { SC_JACK_DEFAULT_INPUTS: sources = 'system', SC_JACK_DEFAULT_OUTPUTS: sinks = 'system' } =
    process.env;
  const links = [
    ...peers(client, sources, Flag.output)
      .slice(0, inputs)
      .map((source, index) => [source, `${name}:in_${index + 1}`]),
    ...peers(client, sinks, Flag.input)
      .slice(0, outputs)
      .map((sink, index) => [`${name}:out_${index + 1}`, sink]),
  ];
  for (const [source, sink] of links) {
    if (source === '' || sink === '') continue;
    log(
      `JACK: ${addon.jackConnect(client, source, sink) ? 'connected' : 'could not connect'} ${source} to ${sink}`,
    );
  }
}
