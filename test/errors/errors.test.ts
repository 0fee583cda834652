import * as mpi from 'node-mpi';
import { expect, test } from 'vitest';
import { shapeTable } from '../../lib/errors/shapes.js';
import { Objects } from '../../lib/extras/objects/objects.js';
import { describeRanks } from '../support/index.js';

describeRanks(import.meta.url, { ranks: [1] });

function functionsNamed(call: string): unknown[] {
  const [owner, name] = call.includes('.') ? call.split('.') : [null, call];
  if (owner === 'objects') return [Objects.prototype[name]];
  if (owner !== null) return [mpi[owner][name]];
  const holders = [mpi, ...Object.values(mpi).map((value) => Object(value).prototype ?? {})];
  return holders.map((holder) => Object.getOwnPropertyDescriptor(holder, name) && holder[name]);
}

const countOf = (parameters: string): number =>
  parameters.replace(/\{.*?\}/g, 'x').split(',').length;

test('each shape has as many parameters as the function that it shows', () => {
  for (const [parameters, calls] of Object.entries(shapeTable())) {
    for (const call of calls.split(' ')) {
      const counts = functionsNamed(call)
        .filter((value) => typeof value === 'function')
        .map((value) => countOf(/\(([^)]*)\)/.exec(String(value))[1]));
      expect(counts, call).toContain(countOf(parameters));
    }
  }
});
