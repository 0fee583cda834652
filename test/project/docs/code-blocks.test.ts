import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { transformSync } from 'esbuild';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { describeRanks, pathOf } from '../../support/index.js';
import { blocks, findMismatch, LANGUAGES, moduleOf, originOf, pages } from './code-blocks.js';
import { parseBlocks, programs, readText, uncheckable, type CodeBlock } from './code-blocks.js';

const places = (some: CodeBlock[]) => some.map(({ place }) => place);

rmSync(pathOf('build/docs'), { recursive: true, force: true });
mkdirSync(pathOf('build/docs'), { recursive: true });
for (const program of programs) {
  const { code, stem, place } = program;
  writeFileSync(pathOf(`${stem}.ts`), code);
  const options = { loader: 'ts', target: 'node20', sourcefile: place } as const;
  writeFileSync(moduleOf(program), transformSync(code, options).code);
}

describeRanks(import.meta.url, { ranks: [...new Set(programs.map(({ ranks }) => ranks))] });

test('blocks are found with their markers, also inside lists', () => {
  const markdown = 'a\n\n<!-- from: x.c -->\n\n```c\nint x;\n```\n\n- b\n  ```sh\n  ls\n  ```\n';
  expect(parseBlocks('page', markdown)).toEqual([
    { place: 'page:3', language: 'c', code: 'int x;\n', marker: 'from: x.c' },
    { place: 'page:10', language: 'sh', code: 'ls\n', marker: '' },
  ]);
});

test('an excerpt matches whole lines in order, and skips only where it says so', () => {
  const source = 'one\n  two\n\nthree\nfour\n';
  expect(findMismatch('two\nthree\n', source)).toBeUndefined();
  expect(findMismatch('one\n// ...\nfour\n', source)).toBeUndefined();
  for (const wrong of ['one\nthree\n', 'tw\n', 'four\n// ...\none\n']) {
    expect(findMismatch(wrong, source)).toBeDefined();
  }
});

test('every block names a known language', () => {
  expect(places(blocks.filter(({ language }) => !LANGUAGES.includes(language)))).toEqual([]);
});

test('code in another language than TypeScript or JavaScript is an excerpt', () => {
  expect(places(uncheckable)).toEqual([]);
});

test('every excerpt is in the file that it names', () => {
  const mismatches = blocks.flatMap((block) => {
    const origin = originOf(block);
    const missing = origin && findMismatch(block.code, readText(origin));
    return missing ? [`${block.place}: ${origin} does not have\n${missing}`] : [];
  });
  expect(mismatches).toEqual([]);
});

test('every program in TypeScript type-checks', () => {
  const { config } = ts.readConfigFile(pathOf('tsconfig.json'), (path) => ts.sys.readFile(path));
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, pathOf('.'));
  const files = programs.flatMap(({ language, stem }) =>
    language === 'ts' ? [pathOf(`${stem}.ts`)] : [],
  );
  const compiler = ts.createProgram(files, { ...options, incremental: false });
  const errors = files.flatMap((file) =>
    compiler
      .getSemanticDiagnostics(compiler.getSourceFile(file))
      .map(({ messageText }) => `${file}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`),
  );
  expect(errors).toEqual([]);
});

test('commands name only npm scripts and examples that exist', () => {
  const { scripts } = JSON.parse(readText('package.json'));
  const missing = pages.flatMap((page) => {
    const named = (pattern: RegExp) =>
      [...readText(page).matchAll(pattern)].map(([, name]) => name);
    return [
      ...named(/npm run (?:-s )?(\w[\w:-]*)/g).filter((script) => !(script in scripts)),
      ...named(/(dist\/examples\/[\w/-]+\.js)/g).filter((path) => !existsSync(pathOf(path))),
    ].map((name) => `${page}: ${name}`);
  });
  expect(missing).toEqual([]);
});

test('links lead to files that exist', () => {
  const broken = pages.flatMap((page) =>
    [...readText(page).matchAll(/\]\(([\w./-]+)(?:#[^)]*)?\)/g)]
      .filter(([, target]) => !existsSync(pathOf(join(dirname(page), target))))
      .map(([, target]) => `${page}: ${target}`),
  );
  expect(broken).toEqual([]);
});
