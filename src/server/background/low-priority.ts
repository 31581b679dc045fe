import { constants, getPriority, setPriority } from 'node:os';

/** Much lower, and a busy machine would leave the thread too little time to keep up. */
const NICER_BY = 5;

/** Of the calling thread. Only on Linux: elsewhere the call would lower the whole process. */
export function lowerPriority(): void {
  if (process.platform !== 'linux') return;
  setPriority(Math.min(getPriority() + NICER_BY, constants.priority.PRIORITY_LOW));
}
