/** A hook of Node's loader: takes the project's own files for ES modules, whatever its `type`. */
import { readFileSync } from 'node:fs';
import type { ResolveFnOutput, ResolveHook } from 'node:module';

const COMMONJS_EXPORT = /^\s*(module\.exports\b|exports\.|export\s*=)/m;
const MODULE_EXPORT = /^export\b/m;

function isModule(url: URL): boolean {
  if (url.protocol !== 'file:' || url.pathname.includes('/node_modules/')) return false;
  if (/\.tsx?$/.test(url.pathname)) return !COMMONJS_EXPORT.test(readFileSync(url, 'utf8'));
  return /\.jsx?$/.test(url.pathname) && MODULE_EXPORT.test(readFileSync(url, 'utf8'));
}

export function withFormat(resolved: ResolveFnOutput): ResolveFnOutput {
  return isModule(new URL(resolved.url)) ? { ...resolved, format: 'module' } : resolved;
}

export const resolve: ResolveHook = async (specifier, context, next) =>
  withFormat(await next(specifier, context));
