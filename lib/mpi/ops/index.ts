import '../../vendors/mended-ops.js';

export { Op, type OpOptions } from './op.js';
export {
  BAND,
  BOR,
  BXOR,
  LAND,
  LOR,
  LXOR,
  MAX,
  MAXLOC,
  MIN,
  MINLOC,
  NO_OP,
  PROD,
  REPLACE,
  SUM,
} from './predefined.js';
export type { OpFunction } from './user-function.js';
