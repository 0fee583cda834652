/** Every fault, by its name. */
import { COLLECTIVES } from './collectives.js';
import { COMMUNICATORS } from './communicators.js';
import { DATATYPES } from './datatypes.js';
import { FILES } from './files.js';
import { LAUNCHING } from './launching.js';
import { LIFECYCLE } from './lifecycle.js';
import { LOADING } from './loading.js';
import { MESSAGES } from './messages.js';
import { PROCESSES } from './processes.js';
import { WINDOWS } from './windows.js';

export const FAULTS = {
  ...LOADING,
  ...LAUNCHING,
  ...LIFECYCLE,
  ...MESSAGES,
  ...COLLECTIVES,
  ...DATATYPES,
  ...COMMUNICATORS,
  ...PROCESSES,
  ...FILES,
  ...WINDOWS,
};

export type FaultName = keyof typeof FAULTS;
