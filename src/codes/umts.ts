import { type Code, checkListedSize, defineCode } from './code.js';
import { PUNCTURING } from './puncturing.js';

const [SMALLEST, LARGEST] = [40, 5114];

function isUmtsBlockSize(blockSize: number): boolean {
  return Number.isInteger(blockSize) && blockSize >= SMALLEST && blockSize <= LARGEST;
}

/**
 * The UMTS turbo code (TS 25.212, 4.2.3.2) for any block size from 40 to 5114.
 * Transmit order: x z z' for each bit, then x z three times for each encoder's tail.
 */
export function umts(blockSize: number): Code {
  if (!isUmtsBlockSize(blockSize)) {
    const sizes = Array.from({ length: LARGEST - SMALLEST + 1 }, (_, i) => SMALLEST + i);
    checkListedSize('umts', 'a UMTS', blockSize, sizes);
  }
  return defineCode(`umts(${blockSize})`, interleaver(blockSize), PUNCTURING['1/3'], 'X Y0');
}

/** 4.2.3.2.3: write a matrix by rows, permute within and between the rows, read by columns and skip the padding. */
function interleaver(size: number): Uint32Array {
  const rowOrder = rowOrderFor(size);
  const rows = rowOrder.length;
  const { prime, columns } = matrixFor(size, rows);
  const powers = powersOfPrimitiveRoot(prime);
  const multipliers = rowMultipliers(rows, prime);
  const swapsCorner = columns === prime + 1 && size === rows * columns;

  const table = new Uint32Array(size);
  let next = 0;
  for (let column = 0; column < columns; column++) {
    for (let i = 0; i < rows; i++) {
      const row = rowOrder[i];
      const swapped = swapsCorner && row === rows - 1 && column % prime === 0;
      const j = swapped ? prime - column : column;
      let source = j === prime ? prime : 0;
      if (j < prime - 1) source = powers[(j * multipliers[i]) % (prime - 1)] - (columns === prime - 1 ? 1 : 0);
      if (row * columns + source < size) table[next++] = row * columns + source;
    }
  }
  return table;
}

function rowOrderFor(size: number): number[] {
  const within = (low: number, high: number): boolean => size >= low && size <= high;
  if (size < 160) return [4, 3, 2, 1, 0];
  if (size <= 200 || within(481, 530)) return [9, 8, 7, 6, 5, 4, 3, 2, 1, 0];
  if (within(2281, 2480) || within(3161, 3210)) {
    return [19, 9, 14, 4, 0, 2, 5, 7, 12, 18, 16, 13, 17, 15, 3, 1, 6, 11, 8, 10];
  }
  return [19, 9, 14, 4, 0, 2, 5, 7, 12, 18, 10, 8, 13, 17, 3, 1, 16, 6, 15, 11];
}

function matrixFor(size: number, rows: number): { prime: number; columns: number } {
  if (size >= 481 && size <= 530) return { prime: 53, columns: 53 };
  let prime = 7;
  while (!isPrime(prime) || size > rows * (prime + 1)) prime++;
  return { prime, columns: Math.max(prime - 1, Math.ceil(size / rows)) };
}

function powersOfPrimitiveRoot(prime: number): number[] {
  for (let root = 2; ; root++) {
    const powers = [1];
    for (let power = root; power !== 1; power = (power * root) % prime) powers.push(power);
    if (powers.length === prime - 1) return powers;
  }
}

function rowMultipliers(rows: number, prime: number): number[] {
  const multipliers = [1];
  for (let candidate = 7; multipliers.length < rows; candidate++) {
    if (isPrime(candidate) && (prime - 1) % candidate !== 0) multipliers.push(candidate);
  }
  return multipliers;
}

function isPrime(value: number): boolean {
  for (let divisor = 2; divisor * divisor <= value; divisor++) if (value % divisor === 0) return false;
  return true;
}
