/** Kernels: functions of the runtime, written with the builder, compiled once, and called by name. */
import { type Callee, type Func, type Instr, instr } from './ir.js';
import type { Assignable } from './places.js';
import { emit, invoke, record } from './recorder.js';
import { type Kind, KINDS, type Value, handleOf } from './values.js';

type Handles<P extends readonly Kind[]> = { [K in keyof P]: P[K] extends Kind<infer T> ? T : never };
type Arguments<P extends readonly Kind[]> = {
  [K in keyof P]: P[K] extends Kind<infer T> ? Assignable<T> : never;
};

export type Kernel<P extends readonly Kind[], R> = ((...args: Arguments<P>) => R) & {
  readonly callee: Callee;
};

// eslint-disable-next-line @typescript-eslint/no-invalid-void-type
type Body = (...args: never[]) => Value | void;

const bodies = new Map<string, { callee: Callee; body: Body }>();

function run(callee: Callee, body: Body, args: readonly Instr[]): Instr | undefined {
  const result = body(...(args.map((arg, i) => handleOf(callee.params[i], arg)) as never[]));
  return callee.result && result ? KINDS[callee.result](result).instr : undefined;
}

/** Records a whole function. */
export function recordFunction(callee: Callee, body: Body): Func {
  const params = callee.params.map((type, imm) => instr('param', { type, imm }));
  return {
    ...callee,
    body: record(() => {
      const result = run(callee, body, params);
      if (result) emit('return', { args: [result] });
    }),
  };
}

const imports = new Map<string, readonly string[]>();

/** If the name is an import's, the kernels that it may call back. */
export const callbacksOf = (name: string): readonly string[] | undefined => imports.get(name);

export function recordKernel(name: string): Func {
  const known = bodies.get(name);
  if (!known) throw new Error(`no kernel is named ${name}`);
  return recordFunction(known.callee, known.body);
}

function define<P extends readonly Kind[], R>(callee: Callee, body: Body): Kernel<P, R> {
  if (bodies.has(callee.name)) throw new Error(`two kernels are named ${callee.name}`);
  bodies.set(callee.name, { callee, body });
  return callerOf(callee);
}

function callerOf<P extends readonly Kind[], R>(callee: Callee): Kernel<P, R> {
  const call = (...args: Arguments<P>) => {
    const result = invoke(
      callee,
      callee.params.map((type, i) => KINDS[type](args[i] as Value).instr),
    );
    return (callee.result && handleOf(callee.result, result)) as R;
  };
  return Object.assign(call, { callee });
}

const typesOf = (kinds: readonly Kind[]) => kinds.map((kind) => kind.type);

/** A kernel without a result. Kernels may call each other, but not in a cycle. */
export function procedure<const P extends readonly Kind[]>(
  name: string,
  params: P,
  body: (...args: Handles<P>) => void,
): Kernel<P, void> {
  return define({ name, params: typesOf(params), result: undefined }, body as unknown as Body);
}

export function kernel<const P extends readonly Kind[], R extends Value>(
  name: string,
  params: P,
  result: Kind<R>,
  body: (...args: Handles<P>) => R,
): Kernel<P, R> {
  return define({ name, params: typesOf(params), result: result.type }, body as unknown as Body);
}

/** A function that each thread that plays must add to its kernels. */
export function imported<const P extends readonly Kind[], R extends Value>(
  name: string,
  params: P,
  result: Kind<R>,
  callbacks: readonly string[],
): Kernel<P, R> {
  imports.set(name, callbacks);
  return callerOf({ name, params: typesOf(params), result: result.type });
}

/**
 * A kernel that is straight-line arithmetic: no memory, variables or branches. It is folded when its
 * arguments are constant, and written in place, four lanes wide, in a vector loop.
 */
export function pureKernel<const P extends readonly Kind[], R extends Value>(
  name: string,
  params: P,
  result: Kind<R>,
  body: (...args: Handles<P>) => R,
): Kernel<P, R> {
  const callee: Callee = {
    name,
    params: typesOf(params),
    result: result.type,
    inline: (args) => run(callee, body as unknown as Body, args) as Instr,
  };
  return define(callee, body as unknown as Body);
}
