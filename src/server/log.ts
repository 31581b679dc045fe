/** All that a running server prints. */
export class Log {
  constructor(
    private readonly verbosity: number,
    private readonly write: (text: string) => void,
  ) {}

  /** What was asked for, or must be seen. Control characters, which may come from a client, are shown escaped. */
  print(text: string): void {
    this.write(text.replace(/(?![\n\t])\p{Cc}/gu, (character) => encodeURIComponent(character)));
  }

  info(text: string): void {
    if (this.verbosity >= 0) this.print(text);
  }

  /** Errors, and the lines of Poll and its like. */
  warn(text: string): void {
    if (this.verbosity >= -1) this.print(text);
  }
}
