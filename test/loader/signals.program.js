// Prints which signals init() has changed, and what a WebAssembly access out of bounds does.
import { readFileSync } from 'node:fs';
import { constants } from 'node:os';
import { init } from 'node-mpi';

function handledSignals() {
  const mask = BigInt(`0x${/SigCgt:\s+(\w+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]}`);
  return Object.keys(constants.signals).filter(
    (name) => (mask >> BigInt(constants.signals[name] - 1)) & 1n,
  );
}

// (module (memory 1) (func (export "f") (result i32) (i32.load (i32.const 65536))))
const READS_PAST_MEMORY = Buffer.from(
  '0061736d01000000' +
    '0105016000017f' +
    '03020100' +
    '0503010001' +
    '07050101660000' +
    '0a0b010900418080042802000b',
  'hex',
);

function trap() {
  try {
    return new WebAssembly.Instance(new WebAssembly.Module(READS_PAST_MEMORY)).exports.f();
  } catch (error) {
    return error.name;
  }
}

// Under a terminal, opening the stream installs a handler of Node's own.
const { stdout } = process;
const before = handledSignals();
init();
const after = handledSignals();
stdout.write(
  JSON.stringify({
    taken: after.filter((name) => !before.includes(name)),
    lost: before.filter((name) => !after.includes(name)),
    trap: trap(),
  }),
);
