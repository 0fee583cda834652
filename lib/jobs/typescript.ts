/** Node's arguments for a program that may be TypeScript. */
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type * as Esbuild from 'esbuild';
import { ownProgram } from './own-programs.js';

function isModulePackage(folder: string): boolean {
  const manifest = join(folder, 'package.json');
  if (existsSync(manifest)) return /"type"\s*:\s*"module"/.test(readFileSync(manifest, 'utf8'));
  return folder !== dirname(folder) && isModulePackage(dirname(folder));
}

/** Whether a `.ts` file of the program has a top-level await, which CommonJS can't express. */
function awaitsAtTopLevel(program: string): boolean {
  const { buildSync } = createRequire(import.meta.url)('esbuild') as typeof Esbuild;
  try {
    buildSync({
      entryPoints: [program],
      bundle: true,
      packages: 'external',
      platform: 'node',
      format: 'cjs',
      write: false,
      logLevel: 'silent',
    });
    return false;
  } catch (error) {
    // Any other mistake is for the ranks to report.
    const { errors = [] } = error as Partial<Esbuild.BuildFailure>;
    return errors.some(
      ({ text, location }) => /^Top-level await/.test(text) && /\.tsx?$/.test(location?.file ?? ''),
    );
  }
}

/**
 * tsx as a hook in the rank's own process: as a wrapper it would lose the launcher's socket. Without
 * `"type": "module"` tsx makes CommonJS, so a program that can't be that gets a second hook.
 */
export function typeScriptArguments(program: string): string[] {
  if (!/\.([cm]?ts|tsx)$/.test(program)) return [];
  const path = realpathSync(program);
  const hooks = [createRequire(import.meta.url).resolve('tsx')];
  if (!isModulePackage(dirname(path)) && awaitsAtTopLevel(path)) {
    hooks.unshift(ownProgram('register-module-format'));
  }
  return hooks.flatMap((hook) => ['--import', pathToFileURL(hook).href]);
}
