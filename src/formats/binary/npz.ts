// NumPy's .npz: a zip archive of .npy files.

import { readChosen } from '../choose/arrays.js';
import { malformed, unsupported } from '../error.js';
import { type Parser, type Reading, wholeFile } from '../reading.js';
import { Fields } from './fields.js';
import { inflateWhole } from './inflate.js';
import { npyArray } from './npy.js';

const DIRECTORY_ENTRY = 0x02014b50;
const DIRECTORY_END = 0x06054b50;

interface Member {
  name: string;
  /** 0 is stored, and 8 deflated. */
  method: number;
  crc: number;
  data: Uint8Array;
}

export function npzParser(reading: Reading): Parser {
  reading.takesOnly('a .npz file', ['variable', 'column', 'order']);
  return wholeFile('a .npz file', (bytes) => {
    const members = listMembers(new Fields(bytes, 'zip archive'));
    const arrays = members.filter(({ name }) => name.endsWith('.npy'));
    if (arrays.length === 0) throw unsupported(`the file is ${describeArchive(members)}`);
    // Members that overlap could make a small file a long job.
    if (arrays.reduce((sum, { data }) => sum + data.length, 0) > bytes.length)
      throw malformed('the zip archive is damaged');
    readChosen(
      reading,
      arrays.map((member) => npyArray(member.name.slice(0, -4), contentOf(reading, member))),
    );
  });
}

function describeArchive(members: readonly Member[]): string {
  const has = (pattern: RegExp): boolean => members.some(({ name }) => pattern.test(name));
  if (has(/^xl\/|^content\.xml$/)) return 'a workbook; save it as CSV';
  return has(/data\.pkl$/)
    ? "PyTorch's pickle; save the tensor with numpy.save"
    : 'a zip archive with no .npy file in it; unzip it';
}

function listMembers(zip: Fields): Member[] {
  let end = zip.bytes.length - 22;
  while (zip.unsigned(end, 4) !== DIRECTORY_END) end -= zip.bytes.length - end > 2 ** 17 ? Infinity : 1;
  const members: Member[] = [];
  for (let at = zip.unsigned(end + 16, 4); zip.unsigned(at, 4) === DIRECTORY_ENTRY; ) {
    const [nameLength, local] = [zip.unsigned(at + 28, 2), zip.unsigned(at + 42, 4)];
    const start = local + 30 + zip.unsigned(local + 26, 2) + zip.unsigned(local + 28, 2);
    members.push({
      name: new TextDecoder().decode(zip.part(at + 46, nameLength)),
      method: zip.unsigned(at + 10, 2),
      crc: zip.unsigned(at + 16, 4),
      data: zip.part(start, zip.unsigned(at + 20, 4)),
    });
    at += 46 + nameLength + zip.unsigned(at + 30, 2) + zip.unsigned(at + 32, 2);
  }
  return members;
}

function contentOf(reading: Reading, { method, crc, data }: Member): Uint8Array {
  if (method !== 0 && method !== 8) throw unsupported(`the zip archive uses compression method ${method}; unzip it`);
  const content = method === 8 ? inflateWhole(reading, data, 'none') : data;
  if (crc32(content) !== crc) throw malformed('the zip archive is damaged: a checksum is wrong');
  return content;
}

let table: Int32Array | undefined;

function crc32(bytes: Uint8Array): number {
  table ??= new Int32Array(256).map((_, byte) =>
    new Uint8Array(8).reduce((crc) => (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0), byte),
  );
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) crc = (crc >>> 8) ^ table[(crc ^ bytes[i]) & 255];
  return ~crc >>> 0;
}
