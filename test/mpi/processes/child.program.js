// A spawned process: tells its parents who it is, and disconnects.
import assert from 'node:assert/strict';
import { getParent, init } from 'node-mpi';

const world = init();
const parent = getParent();
assert.equal(getParent(), parent);
const { rank, size } = world;
const report = { rank, size, parents: parent.remoteSize, args: process.argv.slice(2) };
parent.send(Buffer.from(JSON.stringify({ ...report, cwd: process.cwd() })), 0);
parent.disconnect();
assert.equal(getParent(), null);
