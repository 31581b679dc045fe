import { UGen } from '../builder/ugen.js';
import * as analysis from './analysis/index.js';
import * as buffer from './buffer/index.js';
import * as chaos from './chaos/index.js';
import * as delay from './delay/index.js';
import * as demand from './demand/index.js';
import * as disk from './disk/index.js';
import * as envelope from './envelope/index.js';
import * as fft from './fft/index.js';
import * as filter from './filter/index.js';
import * as grain from './grain/index.js';
import * as info from './info/index.js';
import * as io from './io/index.js';
import * as noise from './noise/index.js';
import * as operator from './operator/index.js';
import * as oscillator from './oscillator/index.js';
import * as pan from './pan/index.js';
import * as physical from './physical/index.js';
import * as reverb from './reverb/index.js';
import * as table from './table/index.js';
import * as trigger from './trigger/index.js';
import * as ui from './ui/index.js';

const FAMILIES: Record<string, object> = {
  analysis,
  buffer,
  chaos,
  delay,
  demand,
  disk,
  envelope,
  fft,
  filter,
  grain,
  info,
  io,
  noise,
  operator,
  oscillator,
  pan,
  physical,
  reverb,
  table,
  trigger,
  ui,
};

/** Each family's UGens: those that its index exports, singly or in arrays. */
export const UGENS_BY_FAMILY: ReadonlyMap<string, readonly UGen[]> = new Map(
  Object.entries(FAMILIES).map(([family, exported]) => [
    family,
    (Object.values(exported) as unknown[]).flat().filter((it) => it instanceof UGen),
  ]),
);

export const UGENS: ReadonlyMap<string, UGen> = new Map(
  [...UGENS_BY_FAMILY.values()].flat().map((ugen) => [ugen.name, ugen]),
);
