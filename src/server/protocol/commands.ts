/** Every command, at the position that is its number. Its address is `/` and its name. */
// prettier-ignore
export const COMMAND_NAMES = [
  /*  0 */ 'none', 'notify', 'status', 'quit', 'cmd',
  /*  5 */ 'd_recv', 'd_load', 'd_loadDir', 'd_freeAll', 's_new',
  /* 10 */ 'n_trace', 'n_free', 'n_run', 'n_cmd', 'n_map',
  /* 15 */ 'n_set', 'n_setn', 'n_fill', 'n_before', 'n_after',
  /* 20 */ 'u_cmd', 'g_new', 'g_head', 'g_tail', 'g_freeAll',
  /* 25 */ 'c_set', 'c_setn', 'c_fill', 'b_alloc', 'b_allocRead',
  /* 30 */ 'b_read', 'b_write', 'b_free', 'b_close', 'b_zero',
  /* 35 */ 'b_set', 'b_setn', 'b_fill', 'b_gen', 'dumpOSC',
  /* 40 */ 'c_get', 'c_getn', 'b_get', 'b_getn', 's_get',
  /* 45 */ 's_getn', 'n_query', 'b_query', 'n_mapn', 's_noid',
  /* 50 */ 'g_deepFree', 'clearSched', 'sync', 'd_free', 'b_allocReadChannel',
  /* 55 */ 'b_readChannel', 'g_dumpTree', 'g_queryTree', 'error', 's_newargs',
  /* 60 */ 'n_mapa', 'n_mapan', 'n_order', 'p_new', 'version',
  /* 65 */ 'rtMemoryStatus', 'b_setSampleRate',
  'metrics', 'threadLoads', 'nodeLoads', 'defControls', 'activeThreads',
] as const;

/** Our own commands come last and go by their addresses alone, since SuperCollider may yet use their numbers. */
export const NUMBERED_COMMANDS = COMMAND_NAMES.indexOf('metrics');

/** What the control thread itself tells the audio thread. No client can send these. */
const INTERNAL_NAMES = ['ticket', 'installDef', 'installBuffer', 'nativeCommand', 'nativeStep'] as const;

export type CommandName = (typeof COMMAND_NAMES)[number];
export type AnyCommandName = CommandName | (typeof INTERNAL_NAMES)[number];

export const ALL_COMMAND_NAMES: readonly AnyCommandName[] = [...COMMAND_NAMES, ...INTERNAL_NAMES];

export const Command = numbered(ALL_COMMAND_NAMES);

/** Gives each name its position as a number. */
export function numbered<const Name extends string>(names: readonly Name[]): Readonly<Record<Name, number>> {
  return Object.freeze(Object.fromEntries(names.map((name, index) => [name, index])) as Record<Name, number>);
}
