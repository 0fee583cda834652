import { join } from 'node:path';
import ts from 'typescript';
import { root } from '../addons.js';

/** The project's own compiler options, under which 'node-mpi' is the source in lib/. */
export function compilerOptions(): ts.CompilerOptions {
  const path = join(root, 'tsconfig.json');
  const { config } = ts.readConfigFile(path, ts.sys.readFile) as { config: unknown };
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root, undefined, path);
  return { ...options, incremental: false, tsBuildInfoFile: undefined };
}
