import './accesses.js';
import './atomics.js';
import './facts.js';
import './synchronization.js';

export type { AccessAssertions, FenceAssertions, PostAssertions } from './assertions.js';
export type { ValueOptions, WindowValue } from './atomics.js';
export type { WindowFlavor, WindowOptions } from './creation.js';
export type { LockKind } from './synchronization.js';
export type { TargetLayout } from './target.js';
export { Win, type WindowData, type WindowElements } from './win.js';
