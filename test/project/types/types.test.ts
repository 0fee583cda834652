import ts from 'typescript';
import { expect, test } from 'vitest';
import { compilerOptions } from '../../../scripts/c-names/program.js';
import { pathOf } from '../../support/compile.js';

test('mistakes that types can catch do not compile, and results have exact types', () => {
  const path = pathOf('test/project/types/mistakes.ts');
  const program = ts.createProgram([path], compilerOptions());
  const diagnostics = ts.getPreEmitDiagnostics(program, program.getSourceFile(path));
  const report = ts.formatDiagnostics(diagnostics, ts.createCompilerHost({}));
  expect(report).toBe('');
});
