import './constructors.js';
import './decoding.js';
import './pack.js';
import './records.js';
import './value-index.js';

export type { ArrayOrder, DarrayOptions, SubarrayOptions } from './constructors.js';
export type { Combiner, TypeContents } from './decoding.js';
export { packExternal, packExternalSize, unpackExternal } from './external32.js';
export { Datatype, type ItemOf } from '../../core/types/datatype.js';
export * from '../../core/types/predefined.js';
export { RecordArray } from '../../core/types/record-array.js';
