// Reads the hand-written declarations of `kilonova/plugin` with the TypeScript compiler.
import { readFileSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import ts from 'typescript';
import { inProject } from '../support/project.js';

/**
 * The types whose real objects have more than is declared, and where those are defined. A plug-in gets such
 * objects only from the server, so a function that takes one may count on the real thing.
 */
const OPAQUE = {
  Float: 'wasm/values',
  Int: 'wasm/values',
  Bool: 'wasm/values',
  Kind: 'wasm/values',
  Cells: 'wasm/places',
  Struct: 'wasm/struct',
  // The compiler cannot compare two generic conditional types. These are compared for given arguments.
  Assignable: 'wasm/places',
  Var: 'wasm/places',
  View: 'wasm/places',
  Signals: 'dsp/builder/sample-writer',
  HeapRecord: 'dsp/vocabulary/collected-heap',
  Signal: 'dsp/builder/signal',
  Input: 'dsp/builder/signal',
  Unit: 'dsp/builder/unit',
};

const OPTIONS: ts.CompilerOptions = {
  strict: true,
  module: ts.ModuleKind.NodeNext,
  lib: ['lib.es2020.d.ts'],
  types: [],
};
const inTypes = (file: string) => resolve(inProject('types'), file);
const parse = (path: string, text: string) => ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true);
const parsed = new Map<string, ts.SourceFile>();

/** A program in which `textOf` may stand in for any file. */
function programOf(roots: string[], textOf: (path: string) => string | undefined): ts.Program {
  const host = ts.createCompilerHost(OPTIONS);
  host.getSourceFile = (path) => {
    const text = textOf(resolve(path));
    if (text !== undefined) return parse(path, text);
    if (!parsed.has(path)) parsed.set(path, parse(path, readFileSync(path, 'utf8')));
    return parsed.get(path);
  };
  return ts.createProgram(roots, OPTIONS, host);
}

/** Every export of a declaration file, and as `Type.member` all that can be reached from those. */
export function publicNames(path: string): string[] {
  const program = programOf([path], () => undefined);
  const checker = program.getTypeChecker();
  const module = checker.getSymbolAtLocation(program.getSourceFile(path) as ts.SourceFile) as ts.Symbol;
  const names = new Set(checker.getExportsOfModule(module).map(({ name }) => name));
  const visit = (node: ts.Node, owner: string) => {
    const name = (node as ts.NamedDeclaration).name?.getText();
    const isMember = ts.isTypeElement(node) || ts.isClassElement(node);
    if (name && isMember) names.add(`${owner}.${name}`);
    const inner = name && isMember ? `${owner}.${name}` : owner || name;
    ts.forEachChild(node, (child) => visit(child, inner ?? ''));
  };
  for (const file of program.getSourceFiles()) if (!program.isSourceFileDefaultLibrary(file)) visit(file, '');
  return [...names].sort();
}

/** Renames each opaque type `DeclaredX`, and lets `X` mean the real one. Methods become functions, whose parameters are checked strictly. */
function withRealTypes(path: string, text: string): string {
  const edits: [start: number, end: number, text: string][] = [];
  const aliases: string[] = [];
  const visit = (node: ts.Node) => {
    if ((ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node)) && node.name.text in OPAQUE) {
      const { text: name } = node.name;
      edits.push([node.name.getStart(), node.name.end, `Declared${name}`]);
      aliases.push(
        `import type { ${name} } from '../dist/src/${OPAQUE[name]}.js';`,
        `export type { ${name} };`,
      );
    } else if ((ts.isMethodSignature(node) || ts.isMethodDeclaration(node)) && node.type) {
      edits.push([node.name.end, node.name.end, ': '], [node.type.pos - 1, node.type.pos, ' =>']);
    }
    ts.forEachChild(node, visit);
  };
  visit(parse(path, text));
  edits.sort(([a], [b]) => b - a);
  const edited = edits.reduce((all, [start, end, part]) => all.slice(0, start) + part + all.slice(end), text);
  return [edited, ...aliases].join('\n');
}

const PROOF = `
import * as real from '../dist/src/plugin.js';
import type * as declared from './plugin.js';
import type * as C from './collected.js';
import type * as U from './unit.js';
import type * as V from './values.js';
type Keeps<Real extends Declared, Declared> = Real;
type Fields = { a: 'i32'; b: 'f64' };
export type Proof = [
  Keeps<V.Float, V.DeclaredFloat>,
  Keeps<V.Int, V.DeclaredInt>,
  Keeps<V.Bool, V.DeclaredBool>,
  Keeps<V.Kind<V.Int>, V.DeclaredKind<V.Int>>,
  Keeps<V.Cells<V.Int>, V.DeclaredCells<V.Int>>,
  Keeps<V.Struct<Fields>, V.DeclaredStruct<Fields>>,
  Keeps<V.DeclaredAssignable<V.Float>, V.Assignable<V.Float>>,
  Keeps<V.DeclaredAssignable<V.Int>, V.Assignable<V.Int>>,
  Keeps<V.DeclaredAssignable<V.Bool>, V.Assignable<V.Bool>>,
  Keeps<V.Var<V.Int>, V.DeclaredVar<V.Int>>,
  Keeps<V.View<Fields>, V.DeclaredView<Fields>>,
  Keeps<C.HeapRecord<Fields & { c: 'pointer' }>, C.DeclaredHeapRecord<Fields & { c: 'pointer' }>>,
  Keeps<U.Signals<V.Float>, U.DeclaredSignals<V.Float>>,
  Keeps<U.Signals<[V.Float, V.Float]>, U.DeclaredSignals<[V.Float, V.Float]>>,
  Keeps<U.Signal, U.DeclaredSignal>,
  Keeps<U.Input, U.DeclaredInput>,
  Keeps<U.Unit, U.DeclaredUnit>,
];
export const exported: typeof declared = { ...real };
`;

/** Where the implementation does not keep the declarations, after `change` has been made to their text. */
export function brokenPromises(change = (text: string) => text): string[] {
  const proof = inTypes('proof.ts');
  const isDeclaration = (path: string) => dirname(path) === inTypes('');
  const program = programOf([proof], (path) => {
    if (path === proof) return PROOF;
    return isDeclaration(path) ? withRealTypes(path, change(readFileSync(path, 'utf8'))) : undefined;
  });
  return program
    .getSourceFiles()
    .filter(({ fileName }) => isDeclaration(resolve(fileName)))
    .flatMap((file) => [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)])
    .map(
      ({ file, messageText }) =>
        `${basename(file?.fileName ?? '')}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`,
    );
}
