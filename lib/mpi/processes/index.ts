/** Processes beyond the world: spawning, connecting, sessions, and outliving those that fail. */
import './fault-tolerance.js';

export { commCreateFromGroup, intercommCreateFromGroups } from './from-groups.js';
export { commJoin, type JoinSocket } from './join.js';
export { lookupName, publishName, unpublishName } from './names.js';
export { closePort, openPort } from './ports.js';
export { Session } from './session.js';
export { getParent, type SpawnCommand, type SpawnOptions } from './spawn.js';
