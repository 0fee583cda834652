import { readdirSync } from 'node:fs';
import ts from 'typescript';
import { beforeAll, expect, test } from 'vitest';
import { compilerOptions } from '../../../scripts/c-names/program.js';
import { pathOf } from '../../support/compile.js';

/** Every other source here is a test of types: it is compiled, and never run. */
const files = readdirSync(pathOf('test/project/types')).filter((name) =>
  /(?<!\.test)\.ts$/.test(name),
);
const pathTo = (name: string): string => pathOf(`test/project/types/${name}`);

let program: ts.Program;
beforeAll(() => {
  program = ts.createProgram(files.map(pathTo), compilerOptions());
});

test.each(files)('mistakes do not compile, and results have exact types: %s', (name) => {
  const diagnostics = ts.getPreEmitDiagnostics(program, program.getSourceFile(pathTo(name)));
  expect(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({}))).toBe('');
});
