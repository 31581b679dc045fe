import { NUMBER_FLAGS, RENDER_ARGUMENTS, ROUNDED, TEXT_FLAGS } from './options.js';

const LEFT_WIDTH = 22;

function line(left: string, right: string): string {
  if (left.length > LEFT_WIDTH) return `  ${left}\n${line('', right)}`;
  return `  ${left.padEnd(LEFT_WIDTH)}  ${right}`;
}

export function helpText(subcommands: readonly { usage: string; about: string }[]): string {
  const flags: { flag: string; about: string; value?: string; initial?: string | number }[] = [
    ...Object.values(NUMBER_FLAGS),
    ...Object.values(TEXT_FLAGS),
  ];
  return [
    'kilonova: a multi-threaded SuperCollider synthesis server',
    '',
    'Play live:       kilonova -u 57110 [OPTIONS]',
    `Render a score:  kilonova [OPTIONS] -N ${RENDER_ARGUMENTS.join(' ')}`,
    '                 kilonova -o 2 -N score.osc _ out.wav 48000 WAV int24    (_ for no input file)',
    '',
    'Options:',
    ...flags.map(({ flag, value = 'N', about, initial }) =>
      line(`${flag} ${value}`, initial === undefined ? about : `${about} (default ${initial})`),
    ),
    line('-L', 'lock memory, so that it is never swapped out'),
    line('--no-auto-parallel', 'run the synths of ordinary groups strictly one after another'),
    line('--watch-plugins', 'reload a TypeScript plug-in whenever it is saved'),
    line('-v', 'print the version'),
    line('-h, --help', 'print this'),
    '',
    `${ROUNDED.map((name) => NUMBER_FLAGS[name].flag).join(', ')} are rounded up to a power of two.`,
    '',
    'Tools:',
    ...subcommands.map(({ usage, about }) => line(usage, about)),
  ].join('\n');
}
