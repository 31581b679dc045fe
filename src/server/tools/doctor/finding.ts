/** A warning is of something that one can play without. */
export interface Finding {
  readonly level: 'ok' | 'warning' | 'FAILED';
  readonly text: string;
  readonly remedy?: string;
}

export const ok = (text: string): Finding => ({ level: 'ok', text });
export const warning = (text: string, remedy: string): Finding => ({ level: 'warning', text, remedy });
export const failure = (text: string, remedy: string): Finding => ({ level: 'FAILED', text, remedy });
