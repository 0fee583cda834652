import './reads.js';
import './views.js';
import './writes.js';

export { MpiFile, type FileOptions } from './file.js';
export type { FileMode } from './mode.js';
export type { Datarep, FileView, ViewOptions, Whence } from './views.js';
