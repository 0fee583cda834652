import './constructors.js';
import './decoding.js';
import './pack.js';
import './records.js';
import './value-index.js';

export type { ArrayOrder, DarrayOptions, SubarrayOptions } from './constructors.js';
export type { Combiner, TypeContents } from './decoding.js';
export { packExternal, packExternalSize, unpackExternal } from './external32.js';
export { Datatype } from './datatype.js';
export * from './predefined.js';
export { RecordArray } from './record-array.js';
export type { ItemOf } from './records.js';
