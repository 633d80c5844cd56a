// One set of values, saved in every way that the reader must understand. The tests and the fuzzer share it.

import { gzipSync } from 'node:zlib';
import { gnuRadio, mat, mat4, tar, zip } from './containers.js';

const bytesOf = (array) => Buffer.from(array.buffer);
const swapped = (array) => bytesOf(array.slice())[`swap${8 * array.BYTES_PER_ELEMENT}`]();
const inRows = (cells, width) =>
  Array.from({ length: Math.ceil(cells.length / width) }, (_, i) => cells.slice(i * width, (i + 1) * width));

export function npy(descr, shape, data, { fortran = false, version = 1 } = {}) {
  const header = Buffer.from(
    `{'descr': '${descr}', 'fortran_order': ${fortran ? 'True' : 'False'}, 'shape': (${shape.join(', ')},), }\n`,
  );
  const length = bytesOf((version === 1 ? Uint16Array : Uint32Array).of(header.length));
  return Buffer.concat([Buffer.from('\x93NUMPY', 'latin1'), Buffer.of(version, 0), length, header, data]);
}

/** Exact for integers below 2048. */
function halfOf(value) {
  const exponent = Math.floor(Math.log2(Math.abs(value)));
  return value === 0
    ? 0
    : (value < 0 ? 0x8000 : 0) | ((exponent + 15) << 10) | ((Math.abs(value) / 2 ** exponent - 1) * 1024);
}

/** `values` are integers within ±127, a whole number of frames. A file holds them divided by its `divisor`. */
export function softFiles(values, frameLength) {
  const frames = inRows(values, frameLength);
  const columns = frames[0].map((_, i) => frames.map((frame) => frame[i]));
  const shape = [frames.length, frameLength];
  const reals = values.map((value) => (value / 8).toFixed(3));
  const commas = reals.map((text) => text.replace('.', ','));
  const lines = (cells, width, separator, end = '\n') =>
    inRows(cells, width)
      .map((row) => row.join(separator))
      .join(end);
  const hex = (words, digits, prefix = '0x') =>
    Array.from(words, (word) => prefix + word.toString(16).toUpperCase().padStart(digits, '0'));
  const dat = (format, cells, extra = '') =>
    `1651 ${format} 80000000 0 ${cells.length.toString(16)}${extra}\r\n${cells.join('\r\n')}\r\n`;
  const sigmf = (type) => ({
    metadata: JSON.stringify({ global: { 'core:datatype': type }, captures: [{ 'core:sample_start': 0 }] }),
  });
  const big = { byteOrder: 'big' };

  const floats = bytesOf(Float32Array.from(values));
  const asNpy = npy('<f4', shape, floats);
  const byColumns = { name: 'rx', shape, values: columns.flat() };
  const frameInColumns = { name: 'rx', shape: shape.toReversed(), values };
  const snr = { name: 'snr', shape: [1, 1], values: [3] };
  const bpsk = values.flatMap((value, i) => [(i % 3) - 1, value]);
  const meta = (global, capture) => JSON.stringify({ global, captures: [{ 'core:sample_start': 0, ...capture }] });
  const octave = (type, size) =>
    `# Created by Octave 9\n# name: snr\n# type: scalar\n3\n\n# name: rx\n# type: ${type}\n${size}\n`;

  const whole = [
    ['v5.mat', mat([snr, byColumns])],
    ['v7.mat', mat([frameInColumns, snr], { compress: true })],
    ['two.mat', mat([{ ...byColumns, name: 'tx' }, frameInColumns]), { variable: 'rx' }],
    ['v4.mat', mat4(byColumns)],
    ['stored.npz', zip({ 'snr.npy': npy('|i1', [1], Buffer.of(3)), 'llr.npy': asNpy })],
    ['deflated.npz', zip({ 'arr_0.npy': asNpy }, { compress: true })],
    ['a.npy.gz', gzipSync(asNpy)],
    ['a.csv.gz', gzipSync(lines(values, frameLength, ','))],
    ['object.json', JSON.stringify({ k: 40, name: 'x', llr: frames }, null, 1)],
    ['fenced.json', `\`\`\`json\n${JSON.stringify({ llr: frames })}\n\`\`\`\n`],
    ['records.jsonl', frames.map((llr, frame) => `${JSON.stringify({ frame, llr })}\n`).join('')],
    ['bytes.hex', lines(hex(Uint8Array.from(values), 2, ''), 16, ' '), { wordType: 'i8' }],
    ['qpsk.cf32', floats],
    ['qpsk.npy', npy('<c8', [values.length / 2], floats)],
    ['bpsk.c64', bytesOf(Float32Array.from(bpsk))],
    ['turned.cf32', bytesOf(Float32Array.from(values, (_, i) => values[i ^ 1])), { mirror: true, rotate: 90 }],
    ['meta.f32', gnuRadio(floats, 400)],
    ['c.sigmf-data', floats, sigmf('cf32_le')],
    [
      'wrapped.sigmf-data',
      Buffer.concat([Buffer.from('header'), floats, Buffer.from('end')]),
      { metadata: meta({ 'core:datatype': 'rf32_le', 'core:trailing_bytes': 3 }, { 'core:header_bytes': 6 }) },
    ],
    ['a.sigmf', tar({ 'a/a.sigmf-meta': meta({ 'core:datatype': 'rf32_le' }), 'a/a.sigmf-data': floats })],
    [
      'octave.txt',
      `${octave('matrix', `# rows: ${shape[0]}\n# columns: ${shape[1]}`)}${lines(values, frameLength, ' ')}\n`,
    ],
    ['octave-int8.txt', `${octave('int8 matrix', `# ndims: 2\n ${shape.join(' ')}`)}${columns.flat().join('\n')}\n`],
    ['mat2str.txt', `[${lines(columns.flat(), frames.length, ' ', ';')}]`, { order: 'columns' }],
    ['indexed.npy', npy('<i2', [values.length, 2], bytesOf(Int16Array.from(values.flatMap((value, i) => [i, value]))))],
    ['offset.txt', values.map((value) => value + 200).join('\n'), { offset: 200 }],
    [
      'printed.txt',
      inRows(columns, 7)
        .map(
          (block, i) =>
            ` Columns ${7 * i + 1} through ${7 * i + block.length}:\n\n${frames.map((_, row) => block.map((each) => each[row]).join('   ')).join('\n')}\n\n`,
        )
        .join(''),
    ],
    ['a.f32', bytesOf(Float32Array.from(values))],
    ['a.f64', bytesOf(Float64Array.from(values))],
    ['a.i8', bytesOf(Int8Array.from(values))],
    ['a.I16', bytesOf(Int16Array.from(values))],
    ['a.u8', bytesOf(Uint8Array.from(values, (value) => value + 128))],
    ['big.f32', swapped(Float32Array.from(values)), big],
    ['big.f64', swapped(Float64Array.from(values)), big],
    ['big.bin', swapped(Int16Array.from(values)), { ...big, format: 'i16' }],
    ['f4.npy', npy('<f4', shape, bytesOf(Float32Array.from(values)))],
    ['f8-big.npy', npy('>f8', [values.length], swapped(Float64Array.from(values)), { version: 2 })],
    ['f2.npy', npy('<f2', shape, bytesOf(Uint16Array.from(values, halfOf)))],
    ['i8.npy', npy('<i8', shape, bytesOf(BigInt64Array.from(values, BigInt)))],
    ['u2-without-extension', npy('<u2', shape, bytesOf(Uint16Array.from(values, (value) => value + 32768)))],
    ['fortran.npy', npy('|i1', shape, bytesOf(Int8Array.from(columns.flat())), { fortran: true })],
    [
      'fortran-3d.npy',
      npy(
        '|i1',
        [frames.length, frameLength / 3, 3],
        bytesOf(Int8Array.from([0, 1, 2].flatMap((s) => columns.filter((_, i) => i % 3 === s).flat()))),
        { fortran: true },
      ),
    ],
    ['columns.npy', npy('|i1', shape.toReversed(), bytesOf(Int8Array.from(columns.flat()))), { order: 'columns' }],
    ['a.sigmf-data', bytesOf(Float32Array.from(values)), sigmf('rf32_le')],
    ['b.sigmf-data', swapped(Int16Array.from(values)), sigmf('ri16_be')],
    ['hex.dat', dat(1, hex(Uint32Array.from(values), 8))],
    ['hex16.dat', dat(1, hex(Uint16Array.from(values), 4))],
    ['integer.dat', dat(2, values)],
    ['new-bytes.dat', dat(9, hex(Uint8Array.from(values), 2, ''), ' c')],
    ['new-signed.dat', dat(9, values, ' 2')],
    ['packed.dat', dat(1, hex(new Uint32Array(Int8Array.from(values).buffer), 8)), { wordType: 'i8' }],
    ['float-words.dat', dat(1, hex(new Uint32Array(Float32Array.from(values).buffer), 8)), { wordType: 'f32' }],
    ['integers.csv', lines(values, frameLength, ',')],
    ['pairs.csv', lines(values, 2, ',')],
    ['columns.csv', lines(columns.flat(), frames.length, ','), { order: 'columns' }],
    ['array.json', JSON.stringify(frames)],
    ['matlab-int8.m', `llr = int8([${lines(values, frameLength, ' ', '; ...\n')}]);`],
    [
      'array.c',
      `/* captured\n 3 times */\n#include <stdint.h>\nconst int8_t llr[${values.length}] = {\n  ${lines(values, 11, ', ', ', // more\n  ')}\n};\n`,
    ],
  ];
  const eighths = [
    ['float.dat', dat(4, reals)],
    ['lines.txt', `${reals.join('\n')}\n`],
    ['mac.txt', reals.join('\r')],
    ['spaces', lines(reals, frameLength, '  ', ' \r\n\r\n')],
    ['tabs.tsv', lines(reals, frameLength, '\t')],
    ['pipes.txt', lines(reals, frameLength, '|')],
    [
      'quoted.csv',
      lines(
        reals.map((text) => `"${text}"`),
        frameLength,
        ',',
        ',\n',
      ),
    ],
    ['titled.csv', `Capture 3, 2024-05-01\nSNR = 1.5\n\nllr\n${reals.join('\n')}`],
    ['bom.csv', `\ufeff${lines(reals, 3, ',')}`],
    ['utf16.txt', Buffer.from(`\ufeffllr\r\n${reals.join('\r\n')}`, 'utf16le')],
    ['utf16-big.txt', Buffer.from(`\ufeff${reals.join('\n')}`, 'utf16le').swap16()],
    ['utf16-bare.txt', Buffer.from(reals.join('\n'), 'utf16le')],
    ['latin1.csv', Buffer.from(`Pr\xfcfung\n${reals.join('\n')}`, 'latin1')],
    ['comma-lines.csv', commas.join('\n')],
    ['comma-semicolon.csv', `sep=;\n${lines(commas, frameLength, ';')}`],
    [
      'comma-quoted.csv',
      lines(
        commas.map((text) => `"${text}"`),
        frameLength,
        ',',
      ),
    ],
    ['exponents.txt', `# saved by numpy\n${values.map((value) => (value / 8).toExponential(18)).join('\n')}`],
    ['fortran.txt', values.map((value) => (value / 8).toExponential(6).replace('e', 'D')).join('\n')],
    ['minus.txt', reals.map((text) => (text[0] === '-' ? text.replace('-', '\u2212') : `+${text}`)).join('\n')],
    ['matlab.m', `% a comment\nllr = [${lines(reals, 12, ', ', ', ...\n')}]';`],
    [
      'matlab-display.txt',
      `llr =\n\n   1.0e+02 *\n\n  Columns 1 through 6\n\n${lines(
        values.map((value) => (value / 800).toFixed(5)),
        6,
        '   ',
        '\n\n  Columns 7 through 12\n\n',
      )}`,
    ],
    ['numpy-repr.txt', `array([[${lines(reals, frameLength, ', ', '],\n       [')}]], dtype=float32)`],
    ['python-list.txt', `[${reals.map((text) => `np.float32(${text})`).join(', ')}]`],
    ['floats.h', `static float x[] = {${reals.map((text) => `${text}f`).join(',')}};`],
    ['units.csv', `llr\n-\n${reals.join('\n')}`],
    ['fenced.txt', `\`\`\`csv\n${lines(reals, 3, ',')}\n\`\`\`\n`],
    ['full-width.txt', reals.join('\n').replace(/[-.\d]/g, (mark) => String.fromCharCode(mark.charCodeAt(0) + 0xfee0))],
    ['named.csv', `x,z,z2\n${lines(reals, 3, ',')}`],
    ['indexed.csv', `n,llr\n${reals.map((text, i) => `${i},${text}`).join('\n')}`],
    [
      'pandas.csv',
      `,${frames[0].map((_, i) => i)}\n${inRows(reals, frameLength)
        .map((row, i) => `${i},${row}`)
        .join('\n')}`,
    ],
    ['numpy-header.txt', `# index llr\n${reals.map((text, i) => `${i} ${text}`).join('\n')}`],
    ['index-last.csv', reals.map((text, i) => `${text},${i + 1}`).join('\n')],
    ['two-indices.csv', `,n,llr\n${reals.map((text, i) => `${i},${i + 1},${text}`).join('\n')}`],
    ['numbered.csv', `${frames[0].map((_, i) => i + 1)}\n${lines(reals, frameLength, ',')}`],
    ['labelled.csv', `llr,remark\n${reals.map((text) => `${text},checked`).join('\n')}`],
    ['timed.csv', `,0\n${reals.map((text) => `2024-01-01 00:00:00,${text}`).join('\n')}`],
    [
      'chosen.txt',
      `k sys p1 p2\n${inRows(reals, 3)
        .map((row) => `7 ${row.join(' ')}`)
        .join('\n')}`,
      { column: 'sys,p1,p2' },
    ],
    ['pandas-series.csv', `0\n${reals.join('\n')}`],
    ['whole-log.csv', `when;LLR;note\n${commas.map((text) => `1 May;${text};all fine`).join('\n')}`],
    ['log.csv', `when;LLR;note\n${commas.map((text) => `1 May;${text};all fine`).join('\n')}`, { column: 'llr' }],
  ];
  const describe =
    (divisor) =>
    ([name, data, options]) => ({ name, bytes: Buffer.from(data), options: { fileName: name, ...options }, divisor });
  return [...whole.map(describe(1)), ...eighths.map(describe(8))];
}
