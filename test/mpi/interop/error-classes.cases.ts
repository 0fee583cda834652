import assert from 'node:assert/strict';
import {
  addErrorClass,
  addErrorCode,
  addErrorString,
  errorClass,
  errorString,
  removeErrorClass,
  removeErrorCode,
  removeErrorString,
  supports,
} from 'node-mpi';
import { assertFails } from '../../support/assertions.js';
import { test } from '../../support/ranks.js';

test("an added error code reaches a communicator's handler with its class and text", (world) => {
  const code = addErrorCode(addErrorClass('MPI_ERR_DIVERGED'));
  addErrorString(code, 'the residual grew');
  assert.equal(errorClass(code), 'MPI_ERR_DIVERGED');
  assert.equal(errorString(code), 'the residual grew');
  using comm = world.dup();
  const seen = [];
  comm.setErrhandler((error) => seen.push(error.code));
  assertFails('MPI_ERR_DIVERGED', () => comm.callErrhandler(code), /the residual grew/);
  assert.deepEqual(seen, ['MPI_ERR_DIVERGED']);
  assertFails('MPI_ERR_ARG', () => addErrorString(1, "one of MPI's own"));
});

test('an added error class can be removed where the library can, and says so elsewhere', () => {
  const added = addErrorClass('MPI_ERR_PASSING');
  const code = addErrorCode(added);
  addErrorString(code, 'soon gone');
  if (!supports('MPI_Remove_error_class')) {
    assertFails(
      'MPI_ERR_UNSUPPORTED_OPERATION',
      () => removeErrorCode(code),
      /MPI_Remove_error_code/,
    );
    return;
  }
  removeErrorString(code);
  assert.notEqual(errorString(code), 'soon gone');
  removeErrorCode(code);
  removeErrorClass(added);
  assertFails('MPI_ERR_ARG', () => removeErrorClass(added));
});

test('a code can be added to a class that is given by its name', () => {
  assert.equal(errorClass(addErrorCode('MPI_ERR_ARG')), 'MPI_ERR_ARG');
  assert.equal(errorClass(addErrorClass('MPI_ERR_MESH')), 'MPI_ERR_MESH');
  assert.equal(errorClass(addErrorCode('MPI_ERR_MESH')), 'MPI_ERR_MESH');
  assertFails('MPI_ERR_ARG', () => addErrorCode('MPI_ERR_NEVER_ADDED'), /addErrorClass/);
});
