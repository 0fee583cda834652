export {
  getStatusAll,
  getStatusAny,
  getStatusSome,
  testall,
  testany,
  testsome,
  waitall,
  waitany,
  waitsome,
  type Completed,
  type Requests,
} from './completion.js';
export {
  GeneralizedRequest,
  grequestStart,
  type GeneralizedOptions,
  type GeneralizedOutcome,
} from './generalized.js';
export { PersistentRequest, startall } from './persistent.js';
export { Request } from './request.js';
export { Status } from './status.js';
