// Unpacks a zip file, which neither Node nor every system has a tool for.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { crc32, inflateRawSync } from 'node:zlib';

const END_OF_DIRECTORY = Buffer.from('PK\x05\x06', 'latin1');
const STORED = 0;

/**
 * The members, as the central directory lists them. The 64-bit format is not read.
 * @param {Buffer} zip
 */
function* membersOf(zip) {
  const end = zip.lastIndexOf(END_OF_DIRECTORY);
  if (end < 0) throw new Error('it has no directory');
  let at = zip.readUInt32LE(end + 16);
  for (let left = zip.readUInt16LE(end + 10); left > 0; left--) {
    const [name, extra, comment] = [28, 30, 32].map((field) => zip.readUInt16LE(at + field));
    const header = zip.readUInt32LE(at + 42);
    const start = header + 30 + zip.readUInt16LE(header + 26) + zip.readUInt16LE(header + 28);
    const packed = zip.subarray(start, start + zip.readUInt32LE(at + 20));
    const member = {
      name: zip.toString('utf8', at + 46, at + 46 + name),
      isProgram: (zip.readUInt16LE(at + 40) & 0o100) !== 0,
      contents: zip.readUInt16LE(at + 10) === STORED ? packed : inflateRawSync(packed),
    };
    const isWhole =
      member.contents.length === 0 || crc32(member.contents) === zip.readUInt32LE(at + 16);
    if (!isWhole) throw new Error(`${member.name} is damaged`);
    yield member;
    at += 46 + name + extra + comment;
  }
}

/**
 * @param {string} file
 * @param {string} folder
 */
export function unzip(file, folder) {
  try {
    for (const { name, isProgram, contents } of membersOf(readFileSync(file))) {
      if (name.endsWith('/')) continue;
      const path = resolve(folder, name);
      if (!path.startsWith(`${resolve(folder)}/`)) throw new Error(`${name} is outside of it`);
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, contents, { mode: isProgram ? 0o755 : 0o644 });
    }
  } catch (error) {
    const reason = /** @type {Error} */ (error).message;
    throw new Error(`${file} could not be unpacked: ${reason}.`, { cause: error });
  }
}
