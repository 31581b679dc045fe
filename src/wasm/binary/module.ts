/**
 * Encodes a module. It imports `env.memory`, `env.table` and `env.threadLocal` if it uses them, and each
 * function that it calls but does not hold as `kernels.NAME`.
 */
import { withInvariantsHoisted } from '../invariants.js';
import type { Func, Signature } from '../ir.js';
import { HAS_TURBOSHAFT } from '../v8-version.js';
import { Bytes } from './bytes.js';
import { type Linker, encodeFunction } from './function.js';
import { Census } from './lives.js';
import { VALUE_TYPE } from './opcodes.js';

const MAGIC_AND_VERSION = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTION = { custom: 0, type: 1, import: 2, function: 3, export: 7, code: 10 } as const;
const EXTERNAL = { function: 0, table: 1, memory: 2, global: 3 } as const;
const FUNCTION_TYPE = 0x60;
const FUNCTION_REFERENCE = 0x70;
const SHARED_LIMITS = 3;
const MOST_PAGES = 65536;
const FUNCTION_NAMES = 1;

export interface EncodedModule {
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** The names of the kernels that it imports. */
  readonly kernels: readonly string[];
}

export function encodeModule(written: readonly Func[], exported: readonly string[]): EncodedModule {
  const funcs = HAS_TURBOSHAFT
    ? written.map((it) => ({ ...it, body: withInvariantsHoisted(it.body) }))
    : written;
  const census = new Census();
  for (const { body } of funcs) census.count(body);
  const { callees: imports, usesTable, usesThreadLocal } = census;
  for (const { name } of funcs) imports.delete(name);
  const all = [...imports.values(), ...funcs];
  const indices = new Map(all.map((callee, index) => [callee.name, index]));
  const types = new Map<string, Signature & { index: number }>();
  const linker: Linker = {
    census,
    functionIndex: ({ name }) => indices.get(name) ?? -1,
    typeIndex({ params, result }) {
      const key = `${params.join()}:${result}`;
      const type = types.get(key) ?? { params, result, index: types.size };
      types.set(key, type);
      return type.index;
    },
  };
  const bodies = funcs.map((func) => encodeFunction(func, linker));
  for (const callee of all) linker.typeIndex(callee);

  const module = new Bytes().raw(...MAGIC_AND_VERSION);
  const section = (id: number, write: (out: Bytes) => unknown) => {
    const out = new Bytes();
    write(out);
    module.raw(id).sized(out);
  };
  section(SECTION.type, (out) =>
    out.list([...types.values()], ({ params, result }) => {
      out.raw(FUNCTION_TYPE);
      for (const list of [params, result ? [result] : []])
        out.list(list, (type) => out.raw(VALUE_TYPE[type]));
    }),
  );
  section(SECTION.import, (out) => {
    out.unsigned(imports.size + 1 + Number(usesTable) + Number(usesThreadLocal));
    out.name('env').name('memory').raw(EXTERNAL.memory, SHARED_LIMITS, 1).unsigned(MOST_PAGES);
    if (usesTable) out.name('env').name('table').raw(EXTERNAL.table, FUNCTION_REFERENCE, 0, 0);
    if (usesThreadLocal) out.name('env').name('threadLocal').raw(EXTERNAL.global, VALUE_TYPE.i32, 0);
    for (const callee of imports.values()) {
      out.name('kernels').name(callee.name).raw(EXTERNAL.function).unsigned(linker.typeIndex(callee));
    }
  });
  section(SECTION.function, (out) => out.list(funcs, (func) => out.unsigned(linker.typeIndex(func))));
  section(SECTION.export, (out) =>
    out.list(exported, (name) =>
      out
        .name(name)
        .raw(EXTERNAL.function)
        .unsigned(indices.get(name) ?? -1),
    ),
  );
  section(SECTION.code, (out) => out.list(bodies, (body) => out.sized(body)));
  // Names show in profiles and in the stack of a trap.
  section(SECTION.custom, (out) => {
    const names = new Bytes();
    names.list(all, ({ name }, index) => names.unsigned(index).name(name));
    out.name('name').raw(FUNCTION_NAMES).sized(names);
  });
  return { bytes: module.toArray().slice(), kernels: [...imports.keys()] };
}
