/** All that a running server prints goes to standard output: some clients take standard error for a crash. */
export class Log {
  constructor(private readonly verbosity: number) {}

  /** What was asked for, or must be seen. Control characters, which may come from a client, are shown escaped. */
  print(text: string): void {
    const escaped = text.replace(/(?![\n\t])\p{Cc}/gu, (character) => encodeURIComponent(character));
    process.stdout.write(`${escaped}\n`);
  }

  info(text: string): void {
    if (this.verbosity >= 0) this.print(text);
  }

  /** Errors, and the lines of Poll and its like. */
  warn(text: string): void {
    if (this.verbosity >= -1) this.print(text);
  }
}
