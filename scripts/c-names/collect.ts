/** Reads, from the doc comments of the public surface, which C names each of ours stands for. */
import { join } from 'node:path';
import ts from 'typescript';
import { root } from '../addons.js';
import { compilerOptions } from './program.js';

/** A doc comment ends with its C names, in backticks and separated by commas. */
const TRAILING_NAMES = /(?:`MPIX?_\w+`,?\s*)+$/;

function cNamesOf(symbol: ts.Symbol): string[] {
  // Each overload has a comment of its own.
  return (symbol.declarations ?? []).flatMap((declaration) =>
    ts.getJSDocCommentsAndTags(declaration).flatMap((doc) => {
      const text = ts.getTextOfJSDocComment(doc.comment) ?? '';
      return TRAILING_NAMES.exec(text.trim())?.[0].match(/MPIX?_\w+/g) ?? [];
    }),
  );
}

function isInternal(symbol: ts.Symbol): boolean {
  return symbol.getJsDocTags().some(({ name }) => name === 'internal');
}

/** A class's members, as `Comm#send` and `Op.create`, less those that a public base class has. */
function membersOf(
  symbol: ts.Symbol,
  checker: ts.TypeChecker,
  exported: Set<ts.Symbol>,
): [string, ts.Symbol][] {
  if (!(symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface))) return [];
  const instance = checker.getDeclaredTypeOfSymbol(symbol);
  const inherited = (instance.getBaseTypes() ?? [])
    .filter((base) => exported.has(base.symbol))
    .flatMap((base) => base.getProperties())
    .flatMap((member) => member.declarations ?? []);
  const own = instance
    .getProperties()
    .filter(({ declarations = [] }) => !declarations.every((each) => inherited.includes(each)));
  const statics =
    symbol.flags & ts.SymbolFlags.Class ? checker.getTypeOfSymbol(symbol).getProperties() : [];
  return [
    ...own.map((member): [string, ts.Symbol] => [`${symbol.name}#${member.name}`, member]),
    ...statics
      .filter(({ name }) => name !== 'prototype')
      .map((member): [string, ts.Symbol] => [`${symbol.name}.${member.name}`, member]),
  ];
}

const CLASS_OF_PREFIX = new Map([
  ['Comm', 'Comm'],
  ['Type', 'Datatype'],
  ['Win', 'Win'],
  ['File', 'MpiFile'],
  ['Session', 'Session'],
]);

/** Of a method that several classes share, only the class that the C name is about. */
function closest(cName: string, names: Iterable<string>): string[] {
  const all = [...names].sort();
  const own = CLASS_OF_PREFIX.get(cName.split('_')[1]);
  return all.filter((name) => {
    const twin = name.replace(/^\w+#/, `${own}#`);
    return twin === name || !all.includes(twin);
  });
}

/** For each C name, in alphabetical order, the names of ours that stand for it. */
export function collectCNames(): Map<string, string[]> {
  const index = join(root, 'lib', 'index.ts');
  const program = ts.createProgram([index], compilerOptions());
  const checker = program.getTypeChecker();
  const source = program.getSourceFile(index);
  const surface = source && checker.getSymbolAtLocation(source);
  if (surface === undefined) throw new Error(`${index} exports nothing.`);

  const exports = checker
    .getExportsOfModule(surface)
    .map((symbol): [string, ts.Symbol] => [
      symbol.name,
      symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol,
    ]);
  const exported = new Set(exports.map(([, symbol]) => symbol));
  const members = [...exported].flatMap((symbol) => membersOf(symbol, checker, exported));

  const table = new Map<string, Set<string>>();
  for (const [ours, symbol] of [...exports, ...members]) {
    if (isInternal(symbol)) continue;
    for (const cName of cNamesOf(symbol))
      table.set(cName, (table.get(cName) ?? new Set()).add(ours));
  }
  return new Map(
    [...table.keys()].sort().map((cName) => [cName, closest(cName, table.get(cName) ?? [])]),
  );
}
