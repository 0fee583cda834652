/** A mistake on the command line, which ends the command with exit code 2. */
export class UsageError extends Error {}

export function isUsageError(error: NodeJS.ErrnoException): boolean {
  return error instanceof UsageError || String(error.code).startsWith('ERR_PARSE_ARGS');
}
