/** Where a rank's part of an ordered read begins, which only the ranks together can tell. */
import { native } from '../../core/addon.js';
import { context, enter } from '../../errors/errors.js';
import { isAllNode } from '../communicators/all-node.js';
import { SUM } from '../ops/predefined.js';
import type { MpiFile } from './file.js';

/** Whether the ranks can exchange more than the read does. A C rank would not join in. */
export function canAgreeOnOrder(file: MpiFile): boolean {
  if (file.amode.sequential || file.comm.id < 0 || file.ranks === 1) return false;
  return isAllNode(file.comm);
}

/** Collective. The offset in the view at which this rank's `bytes` begin. It unstages the buffers. */
export function agreeOnStart(file: MpiFile, bytes: number): number {
  const { call, subject } = context;
  const first = file.rank === 0 ? native.fileGetPositionShared(file.id) : 0;
  const before = file.comm.exscan(first + bytes / file.view.etype.layout.size, SUM);
  enter(call, subject);
  return before ?? first;
}
