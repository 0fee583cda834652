/** Moves more than 2^31 bytes in one call, in each form. */
import assert from 'node:assert/strict';
import { init, MpiFile } from 'node-mpi';

const options = { read: true, write: true, create: true, deleteOnClose: true };
const file = MpiFile.open(init(), process.argv[2], options);
const data = new Uint8Array(2 ** 31 + 4096);
const last = data.length - 1;

for (const [k, form] of ['%At', '%AtAll', 'i%At'].entries()) {
  data[0] = data[last] = k + 1;
  assert.equal((await file[form.replace('%', 'write')](0, data)).count, data.length, form);
  data[0] = data[last] = 0;
  assert.equal((await file[form.replace('%', 'read')](0, data)).count, data.length, form);
  assert.deepEqual([data[0], data[last], file.getSize()], [k + 1, k + 1, data.length], form);
}
file.close();
