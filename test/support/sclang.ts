import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { dependent } from './jack.js';
import { inProject } from './project.js';
import { freePort } from './server.js';

const EXTENSION = inProject('sclang');
const TIMEOUT_SECONDS = 120;

/** `report` is the script's way to hand results to the test. */
const wrap = (body: string, port: number) => `
  var report = { |name, value| ("RESULT" + name + value.asCompileString).postln };
  s.addr = NetAddr("127.0.0.1", ${port});
  Routine {
    try { ${body} } { |error| error.reportError; 1.exit };
    0.exit;
  }.play(AppClock);
`;

export interface SclangRun {
  /** What the script passed to `report.(name, value)`: numbers, booleans, strings and arrays of them. */
  results: Record<string, unknown>;
  /** All that sclang and its servers printed. */
  printed: string;
}

/**
 * Runs `body` in a Routine, with our class extension and the folders of `classes` installed, and `s` on a free port, in an empty home folder.
 * With `data`, the extension is left for sclang to find in that XDG_DATA_HOME.
 * Rejects if it throws, does not parse or does not end. Whatever sclang started is stopped with it.
 */
export async function sclang(
  body: string,
  env = process.env,
  classes: string[] = [],
  data?: string,
): Promise<SclangRun> {
  const home = mkdtempSync(join(tmpdir(), 'kilonova-sclang-'));
  const [config, script] = [join(home, 'sclang_conf.yaml'), join(home, 'script.scd')];
  writeFileSync(config, `includePaths: ${JSON.stringify(data ? classes : [EXTENSION, ...classes])}\n`);
  writeFileSync(script, wrap(body, await freePort()));
  const folders = { HOME: home, XDG_CONFIG_HOME: home, XDG_DATA_HOME: data ?? home, XDG_RUNTIME_DIR: home };
  const child = spawn(...dependent('sclang', '-l', config, '-u', String(await freePort()), script), {
    env: { ...env, ...folders, QT_QPA_PLATFORM: 'offscreen', QTWEBENGINE_DISABLE_SANDBOX: '1' },
    stdio: ['ignore', 'pipe', 'pipe'],
    detached: true,
  });
  const stop = () => {
    try {
      if (child.pid) process.kill(-child.pid, 'SIGTERM');
    } catch {
      // The whole group has ended already.
    }
  };
  let printed = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text) => {
      printed += text;
      if (/Command line parse failed|Library has not been compiled/.test(printed)) stop();
    });
  }
  const timer = setTimeout(stop, TIMEOUT_SECONDS * 1000);
  const [status] = await once(child.on('exit', stop), 'close').finally(() => {
    clearTimeout(timer);
    rmSync(home, { recursive: true });
  });
  if (status !== 0) throw new Error(`sclang failed or did not finish\n${printed}`);
  const results = [...printed.matchAll(/^RESULT (\S+) (.*)$/gm)].map(([, name, value]) => [
    name,
    JSON.parse(value),
  ]);
  return { results: Object.fromEntries(results), printed };
}
