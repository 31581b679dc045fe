import { writeSync } from 'node:fs';
import { type Key, emitKeypressEvents } from 'node:readline';

/** The alternate screen, with no cursor and no wrapping of long lines. */
const ENTER = '\x1b[?1049h\x1b[?25l\x1b[?7l';
const LEAVE = '\x1b[?7h\x1b[?25h\x1b[?1049l';
const [HOME, ERASE_LINE, INVERSE, PLAIN] = ['\x1b[H', '\x1b[2K', '\x1b[7m', '\x1b[0m'];

export const screenSize = () => ({ columns: process.stdout.columns || 80, rows: process.stdout.rows || 24 });

export const highlighted = (line: string) => INVERSE + line.padEnd(screenSize().columns) + PLAIN;

export function paint(lines: readonly string[]): void {
  const all = Array.from({ length: screenSize().rows }, (_, row) => ERASE_LINE + (lines[row] ?? ''));
  process.stdout.write(HOME + all.join('\r\n'));
}

/** Takes the terminal over until the process ends, however it does. A key comes as its name or its character. */
export function takeScreen(onKey: (key: string) => void, redraw: () => void): void {
  const { stdin, stdout } = process;
  const hold = (held: boolean) => {
    try {
      if (stdin.isTTY) stdin.setRawMode(held);
      writeSync(stdout.fd, held ? ENTER : LEAVE);
    } catch {
      // The terminal has gone.
    }
  };
  const suspend = () => {
    hold(false);
    process.kill(process.pid, 'SIGSTOP');
  };
  process.on('exit', () => hold(false));
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT']) process.on(signal, () => process.exit());
  process.on('SIGTSTP', suspend).on('SIGCONT', () => {
    hold(true);
    redraw();
  });
  stdout.on('resize', redraw).on('error', () => process.exit());
  hold(true);
  if (!stdin.isTTY) return;
  emitKeypressEvents(stdin);
  stdin.on('error', () => process.exit());
  stdin.on('keypress', (character: string | undefined, { name, ctrl }: Key) => {
    if (!ctrl) onKey(name ?? character ?? '');
    else if (name === 'c') process.exit();
    // To the whole job, as the terminal itself would send it.
    else if (name === 'z' && process.platform !== 'win32') process.kill(0, 'SIGTSTP');
  });
}
