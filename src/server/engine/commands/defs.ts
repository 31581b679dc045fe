import { Failure } from '../../protocol/failures.js';
import { Tag } from '../../protocol/words.js';
import type { Handlers } from '../core.js';

export const defCommands: Handlers = {
  installDef: (core, args) => core.defs.install(args.int()),

  d_free(core, args) {
    while (args.remaining > 0) {
      if (args.tag !== Tag.symbol) return core.fail(Failure.wrongType);
      const def = core.defs.find(args.symbol());
      if (def !== 0) core.defs.remove(def);
    }
  },

  d_freeAll: (core) => core.defs.removeAll(),
};
