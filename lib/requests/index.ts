export {
  testall,
  testany,
  testsome,
  waitall,
  waitany,
  waitsome,
  type Completed,
  type Requests,
} from './completion.js';
export { PersistentRequest, startall } from './persistent.js';
export { Request } from './request.js';
export { Status } from './status.js';
