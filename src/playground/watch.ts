import { createDecoder, encode, lte } from '../index.js';
import { createChannel } from '../sim/index.js';
import { byId, count, element } from './dom.js';
import { HEIGHT, paint, pictureBits, WIDTH } from './picture.js';

const ITERATIONS = 8;

export async function startWatch(): Promise<void> {
  const code = lte(6144);
  const { blockSize, codedLength } = code;
  const sent = pictureBits();
  const frames = sent.length / blockSize;
  const coded = new Uint8Array(frames * codedLength);
  for (let i = 0; i < frames; i++)
    coded.set(encode(code, sent.subarray(i * blockSize, (i + 1) * blockSize)), i * codedLength);

  // A decoder that stops after n iterations shows what a longer one has after n.
  const decoders = await Promise.all(
    Array.from({ length: ITERATIONS }, (_, i) => createDecoder({ code, maxIterations: i + 1 })),
  );
  const [showSent, showReceived, ...showIteration] = [
    'Sent',
    'Received',
    ...decoders.map((_, i) => `Iteration ${i + 1}`),
  ].map((title) => addPicture(title, sent));
  showSent(sent, `${count(sent.length)} bits`);

  const slider = byId<HTMLInputElement>('watch-ebn0');
  let [seed, scheduled] = [1, false];

  function update(): void {
    scheduled = false;
    const ebn0Db = Number(slider.value);
    byId('watch-level').textContent = `${ebn0Db.toFixed(2)} dB`;
    const soft = createChannel({ ebn0Db, rate: blockSize / codedLength, seed }).transmit(coded);
    showReceived(sent.map((_, k) => Number(soft[Math.floor(k / blockSize) * codedLength + 3 * (k % blockSize)] < 0)));
    const decided = new Uint8Array(sent.length);
    for (const [n, decoder] of decoders.entries()) {
      for (const [i, { bits }] of decoder.decodeBatch(soft).entries()) decided.set(bits, i * blockSize);
      showIteration[n](decided);
    }
  }

  slider.addEventListener('input', () => {
    if (!scheduled) requestAnimationFrame(update);
    scheduled = true;
  });
  byId('watch-again').addEventListener('click', () => {
    seed++;
    update();
  });
  update();
}

function addPicture(title: string, sent: Uint8Array): (bits: Uint8Array, caption?: string) => void {
  const canvas = element('canvas', { width: WIDTH, height: HEIGHT, role: 'img', ariaLabel: `The picture: ${title}` });
  const errors = element('span');
  byId('watch-pictures').append(
    element('figure', {}, canvas, element('figcaption', {}, element('strong', {}, title), errors)),
  );
  return (bits, caption) => {
    const wrong = bits.reduce((sum, bit, k) => sum + (bit ^ sent[k]), 0);
    paint(canvas, bits);
    errors.textContent = caption ?? `${count(wrong)} bit error${wrong === 1 ? '' : 's'}`;
    errors.className = caption ? '' : wrong ? 'bad' : 'good';
  };
}
