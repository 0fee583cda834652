import { arrayLoops } from './arrays.js';
import { awaitedLoops } from './awaited.js';
import { collectiveLoops } from './collectives.js';
import { objectLoops } from './objects.js';
import { oneSidedLoops } from './one-sided.js';
import { pointToPointLoops } from './point-to-point.js';
import type { Loops } from './types.js';

export const loops: Loops = {
  ...pointToPointLoops,
  ...collectiveLoops,
  ...oneSidedLoops,
  ...awaitedLoops,
  ...objectLoops,
  ...arrayLoops,
};
