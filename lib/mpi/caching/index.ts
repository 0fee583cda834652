/** What can be kept on an object: attributes, a name, hints. */
import { Comm } from '../communicators/comm.js';
import { Datatype } from '../../core/types/datatype.js';
import { addMethods } from '../../core/mixin.js';
import { Attributes } from './attributes.js';
import './names.js';

export { Keyval, type KeyvalOptions } from './attributes.js';
export { environmentInfo } from './hints.js';

declare module '../communicators/comm.js' {
  interface Comm extends Attributes {}
}
declare module '../../core/types/datatype.js' {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- merging needs the parameter
  interface Datatype<T> extends Attributes {}
}

addMethods(Comm, Attributes);
addMethods(Datatype, Attributes);
