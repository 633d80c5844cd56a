import { packBits } from '#src/index.js';
import { createChannel } from '#src/sim/index.js';
import { Random } from '#src/sim/random.js';
import { createTransportDecoder, encodeTransportBlock } from '#src/transport/lte/index.js';

/** Returns a function that counts the failed LTE transport blocks at an Eb/N0. The noise is the same every time. */
export async function transportLink(transportBlockSize, rate, frames, options) {
  const codedBits = 2 * Math.round((transportBlockSize + 24) / rate / 2);
  const receiver = await createTransportDecoder({ transportBlockSize, ...options });
  return (ebn0Db) => {
    const [random, channel] = [new Random(1, 1), createChannel({ ebn0Db, rate })];
    let failed = 0;
    for (let i = 0; i < frames; i++) {
      const sent = packBits(random.bits(transportBlockSize));
      const soft = channel.transmit(encodeTransportBlock(sent, { codedBits, bitsPerSymbol: 2 }));
      if (Buffer.compare(receiver.decode(soft, { bitsPerSymbol: 2 }).payload, sent)) failed++;
    }
    return failed;
  };
}
