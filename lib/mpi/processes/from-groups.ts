/** Communicators that are made of groups, with no parent communicator. */
import { native } from '../../core/addon.js';
import { below, checkInteger } from '../../core/arguments.js';
import { enter, fail } from '../../errors/errors.js';
import { requireFunction } from '../../vendors/functions.js';
import { adoptComm } from '../communicators/adopt.js';
import { hintsOf, type InfoOptions } from '../communicators/constructors.js';
import { checkGroup, GROUP_EMPTY, type Group } from '../communicators/groups.js';
import type { Intercomm } from '../communicators/intercomm.js';
import type { Intracomm } from '../communicators/intracomm.js';
import { progress } from '../requests/progress.js';
import { checkName } from './text.js';

declare module '../../core/addon.js' {
  interface Addon {
    commCreateFromGroup(group: number, tag: string, info: string[]): number;
    intercommCreateFromGroups(
      local: number,
      localLeader: number,
      remote: number,
      remoteLeader: number,
      tag: string,
      info: string[],
    ): number;
  }
}

/** The least `MPI_MAX_STRINGTAG_LEN` of any library, less the terminator. */
const LONGEST_TAG = 255;

const checkTag = (tag: unknown): string => checkName(tag, 'tag', 'MPI_ERR_ARG', LONGEST_TAG);

function checkLeader(leader: unknown, name: string, group: Group): number {
  return checkInteger(leader, name, below(group.size, 'MPI_ERR_RANK'));
}

/**
 * A communicator over `group`; `null` outside it. Its members all call this with the same `tag`,
 * which tells the call from others under way. `MPI_Comm_create_from_group`
 */
export function commCreateFromGroup(
  group: Group,
  tag: string,
  options: InfoOptions = {},
): Intracomm | null {
  progress.beforeBlocking?.(null);
  enter('commCreateFromGroup');
  requireFunction('MPI_Comm_create_from_group');
  const { id, rank } = checkGroup(group, 'group');
  checkTag(tag);
  const hints = hintsOf(options);
  if (rank === null) return null;
  return adoptComm<Intracomm>(native.commCreateFromGroup(id, tag, hints), null);
}

/**
 * A communicator between two groups with no member in common. All their members call this, with the
 * same `tag`. `MPI_Intercomm_create_from_groups`
 */
export function intercommCreateFromGroups(
  local: Group,
  localLeader: number,
  remote: Group,
  remoteLeader: number,
  tag: string,
  options: InfoOptions = {},
): Intercomm {
  progress.beforeBlocking?.(null);
  enter('intercommCreateFromGroups');
  requireFunction('MPI_Intercomm_create_from_groups');
  if (checkGroup(local, 'local').rank === null) {
    fail('MPI_ERR_GROUP', 'this process is not a member of the local group.');
  }
  const common = native.groupIntersection(local.id, checkGroup(remote, 'remote').id);
  if (common !== GROUP_EMPTY.id) {
    native.groupFree(common);
    fail('MPI_ERR_GROUP', 'the two groups have members in common.');
  }
  const id = native.intercommCreateFromGroups(
    local.id,
    checkLeader(localLeader, 'localLeader', local),
    remote.id,
    checkLeader(remoteLeader, 'remoteLeader', remote),
    checkTag(tag),
    hintsOf(options),
  );
  return adoptComm<Intercomm>(id, null);
}
