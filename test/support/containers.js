// Just enough of other tools' file formats to write samples in them.

import { deflateRawSync, deflateSync, gzipSync } from 'node:zlib';

const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
const halves = (...values) => Buffer.from(Uint16Array.from(values).buffer);
const doubles = (values) => Buffer.from(Float64Array.from(values).buffer);
const padded = (data, unit) => Buffer.concat([data], unit * Math.ceil(data.length / unit));

/** Each array has a `name`, a `shape` and its `values` by columns. */
export function mat(arrays, { compress = false } = {}) {
  const element = (type, data) => Buffer.concat([words(type, data.length), padded(data, 8)]);
  const elements = arrays.map(({ name, shape, values }) => {
    const parts = [
      element(6, words(6, 0)),
      element(5, words(...shape)),
      element(1, Buffer.from(name)),
      element(9, doubles(values)),
    ];
    const matrix = element(14, Buffer.concat(parts));
    const packed = deflateSync(matrix);
    return compress ? Buffer.concat([words(15, packed.length), packed]) : matrix;
  });
  return Buffer.concat([Buffer.from(`${'MATLAB 5.0 MAT-file'.padEnd(124)}\x00\x01IM`), ...elements]);
}

export function mat4({ name, shape, values }) {
  return Buffer.concat([words(0, ...shape, 0, name.length + 1), Buffer.from(`${name}\0`), doubles(values)]);
}

export function zip(members, { compress = false } = {}) {
  const [entries, directory] = [[], []];
  let offset = 0;
  for (const [name, content] of Object.entries(members)) {
    const data = compress ? deflateRawSync(content) : content;
    const crc = gzipSync(content).subarray(-8, -4);
    const common = Buffer.concat([
      halves(20, 0, compress ? 8 : 0, 0, 0),
      crc,
      words(data.length, content.length),
      halves(name.length, 0),
    ]);
    entries.push(Buffer.concat([words(0x04034b50), common, Buffer.from(name), data]));
    directory.push(
      Buffer.concat([words(0x02014b50), halves(20), common, halves(0, 0, 0), words(0, offset), Buffer.from(name)]),
    );
    offset += entries.at(-1).length;
  }
  const index = Buffer.concat(directory);
  return Buffer.concat([
    ...entries,
    index,
    words(0x06054b50),
    halves(0, 0, entries.length, entries.length),
    words(index.length, offset),
    halves(0),
  ]);
}

export function tar(files) {
  const entries = Object.entries(files).flatMap(([name, content]) => {
    const header = Buffer.alloc(512);
    for (const [at, text] of [
      [0, name],
      [124, content.length.toString(8).padStart(11, '0')],
      [156, '0'],
      [257, 'ustar'],
    ])
      header.write(text, at);
    return [header, padded(Buffer.from(content), 512)];
  });
  return Buffer.concat([...entries, Buffer.alloc(1024)]);
}

/** Floats as GNU Radio's file meta sink writes them, with a header before every `segmentBytes`. */
export function gnuRadio(floats, segmentBytes) {
  const integer = (type, size, value) =>
    Buffer.concat([Buffer.of(type), Buffer.alloc(size - 4), words(value).swap32()]);
  const entry = (key, value) => Buffer.concat([Buffer.of(9, 7, 2, 0, key.length), Buffer.from(key), value]);
  const segments = Array.from({ length: Math.ceil(floats.length / segmentBytes) }, (_, i) => {
    const data = floats.subarray(i * segmentBytes, (i + 1) * segmentBytes);
    const fields = [
      entry('strt', integer(11, 8, 149)),
      entry('bytes', integer(11, 8, data.length)),
      entry('cplx', Buffer.of(1)),
      entry('type', integer(3, 4, 5)),
    ];
    return Buffer.concat([Buffer.concat(fields, 149), data]);
  });
  return Buffer.concat(segments);
}
