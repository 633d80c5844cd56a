// The TCP2's symbol words as a quantised frame. A word has five 6-bit slots, X A B A' B', in quarters of a ratio. The
// second encoder's slots lie in the word of the bit that it reads, which `Buffer.Destinations` gives for each step.

import { Input, Shape, TAIL_STEPS } from './job';
import { Lanes } from './lanes';
import { addressOf, Buffer } from './workspace';

/** The six tail steps have a word each, after the data. */
export function unpackWords(data: usize): void {
  const words = addressOf(Buffer.Received);
  const table = addressOf(Buffer.Destinations);
  const streams = <usize>Shape.streams;
  const steps = <usize>(Shape.blockSize + TAIL_STEPS);

  // A slot at the top of a byte has its sign in the right place, so one store unpacks several.
  for (let step: usize = 0, target = data; step < steps; step++, target += streams) {
    const first = load<u32>(words + 4 * step);
    const second = load<u32>(words + 4 * load<u32>(table + 4 * step));
    const common = ((first << 2) & 0xfc) | ((first << 4) & 0xfc00);
    if (streams === 3) {
      store<u32>(target, common | (second & 0xfc0000));
    } else {
      store<u32>(target, common | ((first << 6) & 0xfc0000) | ((second << 8) & 0xfc000000));
      store<u8>(target, (second >> 22) & 0xfc, 4);
    }
  }

  // From sixteenths to the quantiser's eighths, and to its sign.
  const flip = Lanes.splat<i8>(Input.sign < 0 ? -1 : 0);
  const end = data + steps * streams;
  do {
    v128.store(data, i8x16.sub(v128.xor(i8x16.shr_s(v128.load(data), 1), flip), flip));
    data += 16;
  } while (data < end);
}
