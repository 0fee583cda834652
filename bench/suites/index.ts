import { crowdedSuite } from './crowded.js';
import { eventLoopSuites } from './event-loop.js';
import { loopSuite, unguardedSuite } from './loops.js';
import { ownCostSuite } from './own-cost.js';
import { solverSuite } from './solver.js';
import { startupSuite } from './startup.js';
import type { Suite } from './suite.js';
import { sumsSuite } from './sums.js';
import { toolsSuite } from './tools.js';

export const SUITES: Suite[] = [
  loopSuite,
  sumsSuite,
  unguardedSuite,
  ...eventLoopSuites,
  solverSuite,
  toolsSuite,
  startupSuite,
  crowdedSuite,
  ownCostSuite,
];
