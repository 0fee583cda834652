/** Finds the example programs, by the command that each one opens with. */
import { readdirSync, readFileSync } from 'node:fs';

export interface OpeningCommand {
  /** From `examples/`, without the extension. */
  name: string;
  ranks: number;
  args: string;
}

const EXAMPLES = new URL('../../examples/', import.meta.url);

export const TOPICS = ['basics', 'numerics', 'grids', 'sorting', 'coordination'];

export function sourceOf(name: string): string {
  return readFileSync(new URL(`${name}.ts`, EXAMPLES), 'utf8');
}

/** The files of a topic, programs and helpers alike. */
export function filesOf(topic: string): string[] {
  const files = readdirSync(new URL(topic, EXAMPLES)).filter((file) => /(?<!\.d)\.ts$/.test(file));
  return files.map((file) => `${topic}/${file.slice(0, -'.ts'.length)}`);
}

export const openingCommands: OpeningCommand[] = TOPICS.flatMap(filesOf).flatMap((name) => {
  const command = new RegExp(`^ \\* +mpirun -np (\\d+) node dist/examples/${name}\\.js(.*)$`, 'm');
  const match = command.exec(sourceOf(name));
  return match ? [{ name, ranks: Number(match[1]), args: match[2] }] : [];
});
