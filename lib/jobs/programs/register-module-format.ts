/** Loaded into a rank before tsx, which then takes a file's format from this hook as if from Node. */
import Module, { type ResolveFnOutput } from 'node:module';
import { pathToFileURL } from 'node:url';
import { ownProgram } from '../own-programs.js';
import { withFormat } from './module-format.js';

const REGISTER_DEPRECATED_IN = 26;

type Resolve = (specifier: string, context: unknown) => ResolveFnOutput;
type RegisterHooks = (hooks: {
  resolve(specifier: string, context: unknown, next: Resolve): ResolveFnOutput;
}) => void;

// Synchronous hooks come after all others, so one is right only where tsx's is synchronous too.
const { registerHooks } = Module as { registerHooks?: RegisterHooks };
if (registerHooks && parseInt(process.versions.node, 10) >= REGISTER_DEPRECATED_IN) {
  registerHooks({ resolve: (specifier, context, next) => withFormat(next(specifier, context)) });
} else {
  Module.register(pathToFileURL(ownProgram('module-format')));
}
