/** What the driver asks of the programs that run loops, in all three languages, and their answer. */

/** One loop to time. A program gets each task as an argument, and prints a `Timing` line for it. */
export interface Task {
  loop: string;
  /** The C loop that it is compared with. */
  reference: string;
  count: number;
  blocks: number;
  rounds: number;
  /** Iterations in a slice. At 0, the program warms up, chooses them, and probes each round. */
  iterations: number;
}

export interface Round {
  /** Of one iteration. */
  seconds: number;
  /** The same for the C loop, run next in the same processes, if that was asked for. */
  paired?: number;
  /** What c/placement.c measured before and after. */
  probes: [number, number];
}

/** There are no rounds if the program has no such loop. */
export interface Timing {
  rounds: Round[];
}

export function formatTask({ loop, reference, count, blocks, rounds, iterations }: Task): string {
  return [loop, reference, count, blocks, rounds, iterations].join(',');
}

export function parseTask(text: string): Task {
  const [loop, reference, ...numbers] = text.split(',');
  const [count, blocks, rounds, iterations] = numbers.map(Number);
  return { loop, reference, count, blocks, rounds, iterations };
}
