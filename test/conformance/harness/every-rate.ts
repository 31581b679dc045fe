// Expands one UGen into cases for each of its rates, each mix of its inputs' rates, and other block sizes.
import { controls, unit, type Input, type Signal } from '../../support/synthdef.js';
import type { Case, Scope } from './case.js';
import type { SourceRate } from './sources.js';

/** How an input arrives: as a constant of the def, or at scalar, control or audio rate. */
export type Feed = 'const' | SourceRate;
const FEEDS: Feed[] = ['const', 'ir', 'kr', 'ar'];

/** Up to this many mixes, all are played. Beyond, each two inputs still meet in every pair of feeds. */
const ALL_MIXES_UP_TO = 27;
const OTHER_CLOCKS = [{ blockSize: 1 }, { blockSize: 2 }, { blockSize: 128, sampleRate: 44100 }];

/** An input that `everyRate` feeds in several ways. */
export class Varied {
  constructor(
    readonly constant: number,
    readonly moving: (scope: Scope, rate: 'kr' | 'ar') => Input,
    readonly feeds: (Feed | 'own')[] = FEEDS,
  ) {}

  /** Allows only these feeds. `own` is the rate of the unit. */
  only(...feeds: (Feed | 'own')[]): Varied {
    return new Varied(this.constant, this.moving, feeds);
  }
}

/** A signal to process. It runs at the unit's rate, as most UGens require. */
export const sound = () => new Varied(0.6, (scope, rate) => scope.sound(rate)).only('own');
export const sweep = (low: number, high: number, constant = low + 0.37 * (high - low)) =>
  new Varied(constant, (scope, rate) => scope.sweep(rate, low, high));
export const trigger = (constant = 1) => new Varied(constant, (scope, rate) => scope.trigger(rate));
export const gate = (constant = 1) => new Varied(constant, (scope, rate) => scope.gate(rate));

/** Anything but a Varied is the same in every case. An array is several inputs. */
type InputSpec = Varied | number | number[] | ((scope: Scope) => Input | Input[]);

export interface EveryRateOptions extends Omit<Case, 'name' | 'signals'> {
  /** The unit's rates: audio and control by default. */
  rates?: SourceRate[];
  outputs?: number;
  special?: number;
  /** Follows the UGen in the cases' names, to tell apart several expansions of it. */
  label?: string;
  /** What to compare, if not just the unit's outputs. */
  observe?: (outputs: Signal[], scope: Scope) => ReturnType<Case['signals']>;
  /** False to leave out the cases at other block sizes and sample rates. */
  otherClocks?: boolean;
}

/** `inputs` are in the server's order; their keys only name them. */
export function everyRate(
  name: string,
  inputs: Record<string, InputSpec>,
  options: EveryRateOptions = {},
): Case[] {
  const { rates = ['ar', 'kr'], outputs, special, label, observe, otherClocks = true, ...settings } = options;
  const varied = Object.entries(inputs).filter(
    (entry): entry is [string, Varied] => entry[1] instanceof Varied,
  );
  const cases = new Map<string, Case>();

  const add = (rate: SourceRate, mix: Feed[], clock = {}) => {
    const feeds = Object.fromEntries(varied.map(([key], index) => [key, mix[index]]));
    const details = Object.entries({ ...feeds, ...clock }).map(([key, value]) => `${key}=${value}`);
    const title = [`${name}.${rate}`, label ?? [], details].flat().join(' ');
    const signals = (scope: Scope) => {
      const values = Object.entries(inputs).map(([key, spec]) => inputFor(key, spec, feeds[key], scope));
      const results = unit({ name, rate, outputs, special }, ...values);
      return observe ? observe(results, scope) : results;
    };
    cases.set(title, { ...settings, ...clock, name: title, signals });
  };

  for (const rate of rates) {
    const allowed = varied.map(([, { feeds }]) => feeds.map((feed) => (feed === 'own' ? rate : feed)));
    const allAt = (...wishes: Feed[]) =>
      allowed.map((feeds) => wishes.find((wish) => feeds.includes(wish)) ?? feeds[0]);
    // To scsynth a scalar is a constant, and an input faster than its unit is merely sampled: one case each will do.
    const isMixed = (feed: Feed) => feed !== 'ir' && FEEDS.indexOf(feed) <= FEEDS.indexOf(rate);
    const choices = allowed.map((feeds) =>
      feeds.some(isMixed) ? [...new Set(feeds.filter(isMixed))] : [feeds[0]],
    );
    for (const mix of [...mixes(choices), allAt('const'), allAt('ir', 'const')]) add(rate, mix);
    if (rate === 'ir') continue;
    const moving = [allAt('kr', rate), allAt(rate, 'kr')];
    for (const mix of [...moving, allAt('ar', 'kr')]) add(rate, mix);
    for (const clock of otherClocks ? OTHER_CLOCKS : []) for (const mix of moving) add(rate, mix, clock);
  }
  return [...cases.values()];
}

function inputFor(key: string, spec: InputSpec, feed: Feed, scope: Scope): Input | Input[] {
  if (!(spec instanceof Varied)) return typeof spec === 'function' ? spec(scope) : spec;
  if (feed === 'const') return spec.constant;
  return feed === 'ir' ? controls({ [key]: spec.constant }, 'ir')[key] : spec.moving(scope, feed);
}

/** Every combination of the choices if they are few; otherwise some in which every pair of choices occurs. */
export function mixes<T>(choices: T[][]): T[][] {
  if (choices.reduce((count, { length }) => count * length, 1) <= ALL_MIXES_UP_TO) {
    return choices.reduce<T[][]>(
      (heads, options) => heads.flatMap((head) => options.map((each) => [...head, each])),
      [[]],
    );
  }
  const rows: T[][] = [];
  const covered = (i: number, a: T, j: number, b: T) => rows.some((row) => row[i] === a && row[j] === b);
  const rowWith = (fixed: Map<number, T>) => {
    for (const [i, options] of choices.entries()) {
      const gains = options.map((a) => [...fixed].filter(([j, b]) => !covered(i, a, j, b)).length);
      if (!fixed.has(i)) fixed.set(i, options[gains.indexOf(Math.max(...gains))]);
    }
    return choices.map((_, i) => fixed.get(i) as T);
  };
  const all = choices.flatMap((options, i) => options.map((a): [number, T] => [i, a]));
  for (const [i, a] of all) {
    for (const [j, b] of all) {
      if (i < j && !covered(i, a, j, b)) rows.push(rowWith(new Map<number, T>().set(i, a).set(j, b)));
    }
  }
  return rows;
}
