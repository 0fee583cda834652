import assert from 'node:assert/strict';
import { once } from 'node:events';
import { realpathSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { fileURLToPath } from 'node:url';
import * as mpi from 'node-mpi';
import { assertFails, assertHas, range } from '../../support/assertions.js';
import { test } from '../../support/ranks.js';
import { librariesWith } from '../../support/versions.js';

const CHILD = fileURLToPath(new URL('child.program.js', import.meta.url));
const options = { skip: librariesWith('cannotConnect') };

function reportsOf(children) {
  const reports = range(children.rank === 0 ? children.remoteSize : 0, (rank) => {
    const text = Buffer.alloc(4096);
    return JSON.parse(text.toString('utf8', 0, children.recv(text, rank).bytes));
  });
  children.disconnect();
  return reports;
}

test('a process that was not spawned has no parent', () => {
  assert.equal(mpi.getParent(), null);
});

test("spawn starts a world of its own with the root's arguments", options, (world) => {
  const args = ['two words', 'é=1'];
  const children =
    world.rank === 1
      ? world.spawn(process.execPath, [CHILD, ...args], 2, 1)
      : world.spawn(null, null, null, 1);
  assert.ok(children instanceof mpi.Intercomm);
  assertHas(children, { rank: world.rank, size: 3, remoteSize: 2 });
  reportsOf(children).forEach((report, rank) => {
    assertHas(report, { rank, size: 2, parents: 3, args });
  });
  assertFails('MPI_ERR_COMM', () => children.barrier(), /freed/);
});

test('spawnMultiple ranks its programs in order, each with its own hints', options, (world) => {
  if (world.rank !== 0) return;
  const wdir = realpathSync(tmpdir());
  const children = mpi.commSelf().spawnMultiple([
    { command: process.execPath, args: [CHILD, 'first'], maxprocs: 1, info: { wdir } },
    { command: process.execPath, args: [CHILD], maxprocs: 1 },
  ]);
  const [first, second] = reportsOf(children);
  assertHas(first, { rank: 0, size: 2, parents: 1, args: ['first'], cwd: wdir });
  assertHas(second, { rank: 1, size: 2, args: [] });
});

test('spawn refuses bad arguments before it starts anything', options, () => {
  const self = mpi.commSelf();
  assertFails('MPI_ERR_ARG', () => self.spawn('', [], 1), /command/);
  assertFails('MPI_ERR_ARG', () => self.spawn('node', ['a\0b'], 1), /args\[0\].*NUL/);
  assertFails('MPI_ERR_ARG', () => self.spawn('node', [], 0), /maxprocs is 0/);
  assertFails('MPI_ERR_SPAWN', () => self.spawn('no-such-program', [], 1), /no executable/);
  const inFolder = () => self.spawn('no-such-program', [], 1, 0, { info: { wdir: '/' } });
  assertFails('MPI_ERR_SPAWN', inFolder, /no executable/);
  assertFails('MPI_ERR_SPAWN', () => self.spawn(CHILD, [], 1), /process.execPath/);
  assertFails('MPI_ERR_ROOT', () => self.spawn('node', [], 1, 1));
  assert.throws(() => self.spawn('node', 'app.js', 1), TypeError);
  assertFails('MPI_ERR_ARG', () => self.spawnMultiple([]), /empty/);
  assertFails('MPI_ERR_ARG', () => self.spawnMultiple([{ command: 'node', n: 1 }]), /'n'/);
  assert.throws(() => self.spawnMultiple([null]), TypeError);
});

test('accept and connect join two groups at a port', options, (world) => {
  const serves = world.rank > 0;
  using side = world.split(serves ? 1 : 0);
  const own = world.rank === 2 ? mpi.openPort() : null;
  const port = world.objects.bcast(own, 2);
  const link = serves ? side.accept(own, 1) : side.connect(port);
  assertHas(link, { size: serves ? 2 : 1, remoteSize: serves ? 1 : 2 });
  assert.equal(link.allreduce(world.rank + 1, mpi.SUM), serves ? 1 : 5);
  link.disconnect();
  if (own !== null) mpi.closePort(own);
});

test('only a port that this process has open can be accepted at or closed', options, () => {
  const port = mpi.openPort();
  mpi.closePort(port);
  assertFails('MPI_ERR_PORT', () => mpi.closePort(port));
  assertFails('MPI_ERR_PORT', () => mpi.commSelf().accept(port));
  assertFails('MPI_ERR_PORT', () => mpi.commSelf().connect(''));
  assertFails('MPI_ERR_PORT', () => mpi.commSelf().connect('no port'));
  assertFails('MPI_ERR_PORT', () => mpi.commSelf().connect('x'.repeat(5000)));
});

test('a published port is found until it is withdrawn', (world) => {
  const own = mpi.supports('MPI_Open_port') ? mpi.openPort() : 'tag#0$address#1$';
  const port = world.objects.bcast(own, 0);
  if (world.rank === 0) mpi.publishName('ocean-model', port);
  world.barrier();
  assert.equal(mpi.lookupName('ocean-model'), port);
  if (world.rank > 0) assertFails('MPI_ERR_SERVICE', () => mpi.unpublishName('ocean-model', port));
  world.barrier();
  if (world.rank === 0) mpi.unpublishName('ocean-model', port);
  world.barrier();
  assertFails('MPI_ERR_NAME', () => mpi.lookupName('ocean-model'));
  if (mpi.supports('MPI_Close_port')) mpi.closePort(own);
});

test("a name that would break the launcher's protocol is refused", () => {
  for (const service of ['', 'two words', 'a=b', 'line\n', 'x'.repeat(256)]) {
    assertFails('MPI_ERR_ARG', () => mpi.lookupName(service));
  }
  assertFails('MPI_ERR_PORT', () => mpi.publishName('service', 'two words'));
  assertFails('MPI_ERR_PORT', () => mpi.publishName('service', 'x'.repeat(5000)));
});

async function socketBetween(world, { paused }) {
  if (world.rank === 1) {
    const socket = connect(world.objects.recv(0).value, '127.0.0.1');
    if (paused) socket.pause();
    await once(socket, 'connect');
    // Node starts to read only after the listeners of 'connect' have run.
    await new Promise(setImmediate);
    return socket;
  }
  const server = createServer({ pauseOnConnect: paused }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  world.objects.send(server.address().port, 1);
  const [socket] = await once(server, 'connection');
  server.close();
  return socket;
}

test('commJoin links the two ends of a socket, and leaves it usable', options, async (world) => {
  if (world.rank > 1) return;
  const socket = await socketBetween(world, { paused: true });
  const link = mpi.commJoin(socket);
  assert.equal(link.allreduce(world.rank, mpi.SUM), 1 - world.rank);
  link.disconnect();
  socket.end(`from ${world.rank}`);
  assert.equal((await socket.toArray()).join(''), `from ${1 - world.rank}`);
});

test('commJoin refuses a socket that Node reads, and what is no socket', options, async (world) => {
  if (world.rank > 1) return;
  const socket = await socketBetween(world, { paused: false });
  assertFails('MPI_ERR_ARG', () => mpi.commJoin(socket), /pauseOnConnect/);
  world.sendrecvReplace(new Uint8Array(1), 1 - world.rank, 1 - world.rank);
  socket.destroy();
  assertFails('MPI_ERR_ARG', () => mpi.commJoin(socket), /not connected/);
  assertFails('MPI_ERR_ARG', () => mpi.commJoin(9999), /not a socket/);
  assert.throws(() => mpi.commJoin({}), TypeError);
});

test('disconnect completes pending requests, and frees all but predefined communicators', (world) => {
  assertFails('MPI_ERR_COMM', () => world.disconnect(), /predefined/);
  const copy = world.dup();
  const request = copy.recvInit(new Uint8Array(1), 0);
  assertFails('MPI_ERR_COMM', () => copy.disconnect(), /requests/);
  request.free();
  const received = new Int32Array(1);
  const pending = copy.irecv(received, (world.rank + 1) % 3);
  copy.isend(Int32Array.of(world.rank), (world.rank + 2) % 3);
  copy.disconnect();
  assert.deepEqual([pending.wait().count, received[0]], [1, (world.rank + 1) % 3]);
  assertFails('MPI_ERR_COMM', () => copy.disconnect(), /freed/);
  copy.free();
});

test('spawn tells every parent how each process fared', options, (world) => {
  const errcodes = ['stale'];
  const spawn = (command, args) =>
    world.spawn(command, args, world.rank === 0 ? 2 : null, 0, { errcodes });
  assertFails('MPI_ERR_SPAWN', () => spawn('no-such-program', null));
  assert.deepEqual(errcodes, ['MPI_ERR_SPAWN', 'MPI_ERR_SPAWN']);
  reportsOf(spawn(process.execPath, [CHILD]));
  assert.deepEqual(errcodes, [null, null]);
});
