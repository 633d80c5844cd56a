const TOKENS = [
  ...'0 1 - + . , ; e E 0x / * /* */ // # % ( ) [ ] { } = " \' | ... \\ nan inf 1e999 1e-999 4294967296 ffffffff'.split(
    ' ',
  ),
  ...['99999999999999999999', 'True', 'False', 'null', '__proto__', 'constructor', '<f8', '|b1', '>u8', '1651 9 0 0 '],
  ...[' ', '\n', '\r', '\t', '\0', '\ufeff', '\u2212', '\u2028'],
].map((token) => Buffer.from(token));

/** One to four edits, half of them near the start, where the headers are. */
export function mutate(original, other, below) {
  let bytes = original;
  const token = () => TOKENS[below(TOKENS.length)];
  const repeated = (piece, times) => Buffer.concat(new Array(times).fill(piece));
  for (let edits = below(2) ? 1 : 2 + below(3); edits > 0; edits--) {
    const at = below(1 + (below(2) ? Math.min(bytes.length, 100) : bytes.length));
    const length = below(2) ? below(4) : below(200);
    const replace = (count, piece) => Buffer.concat([bytes.subarray(0, at), piece, bytes.subarray(at + count)]);
    bytes = [
      () => replace(1, Buffer.of(below(256))),
      () => replace(1, Buffer.of(bytes[at] ^ (1 << below(8)))),
      () => replace(length, Buffer.alloc(length, below(2) * 255)),
      () => replace(length, Buffer.alloc(0)),
      () => replace(0, token()),
      () => replace(length, token()),
      () => replace(length, other.subarray(below(other.length)).subarray(0, 200)),
      () => replace(0, repeated(bytes.subarray(at, at + length), below(20))),
      // Long runs find the patterns that take quadratic time.
      () =>
        replace(0, repeated(Buffer.concat([token(), below(2) ? token() : Buffer.alloc(0)]), below(20) ? 30 : 100_000)),
      () => bytes.subarray(0, at),
    ][below(10)]();
  }
  return bytes;
}
