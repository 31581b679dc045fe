import { execFile } from 'node:child_process';
import { mkdirSync, readFileSync, realpathSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import type { Test } from 'tap';
import { temporaryFolder } from '../server/fixtures.js';
import { until } from '../support/jack.js';
import { inProject } from '../support/project.js';
import { KILONOVA } from '../support/render.js';
import type { Client } from '../support/server.js';
import { type Inputs, controls, kr, synthDef } from '../support/synthdef.js';

export const EXAMPLE = inProject('examples/plugins/my-saw');
export const MANUAL = readFileSync(inProject('docs/plugins.md'), 'utf8');

export const codeBlocks = (language: string): string[] =>
  [...MANUAL.matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, 'gm'))].map(([, code]) => code);

/** Saves as careful editors do: under another name first. */
export function save(folder: string, files: Record<string, string | object>): void {
  for (const [name, content] of Object.entries(files)) {
    const path = join(folder, name);
    const draft = join(dirname(path), '.draft');
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(
      draft,
      typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content),
    );
    renameSync(draft, path);
  }
}

/** A folder far from any node_modules. */
export function folderWith(t: Test, files: Record<string, string | object> = {}): string {
  const folder = realpathSync(temporaryFolder(t));
  save(folder, files);
  return folder;
}

export const kilonova = (cwd: string, ...args: string[]) =>
  promisify(execFile)(KILONOVA[0], [...KILONOVA.slice(1), ...args], { cwd });

/** A plug-in with a UGen whose output is `value`. */
export const constantPlugin = (name: string, value: string | number, more = '') => `
  import { f32, floats, kernel, table, ugen } from 'kilonova/plugin'; ${more}
  export const it = ugen('${name}', { rates: 'kr', inputs: [] }, (u) => f32(${value}));
`;

/** A def, named as the UGen is, that puts its output on a control bus. The UGen is unit 1. */
export const defOf = (name: string, ...inputs: Inputs) =>
  synthDef(name, () => kr('Out', controls({ bus: 0 }).bus, kr(name, ...inputs)));

export const busValue = async (client: Client, bus: number) => (await client.ask('/c_set', '/c_get', bus))[2];

/** Starts a synth whose ID is also its bus, and returns its first output that is not 0. */
export function played(client: Client, def: string, id: number) {
  client.send('/s_new', def, id, 0, 0, 'bus', id);
  return until(`the output of ${def}`, () => busValue(client, id));
}
