// The picture that is sent: two bits for each pixel.

export const [WIDTH, HEIGHT] = [192, 128];

const PALETTE = [
  [22, 50, 79],
  [246, 178, 60],
  [46, 134, 171],
  [240, 244, 248],
];
const [NIGHT, GOLD, BLUE, WHITE] = [0, 1, 2, 3];

/** A mast on a hill sends rings towards a six-pointed star. */
function colourAt(x: number, y: number): number {
  if (y > 112 + 6 * Math.sin(x / 17 + 2)) return WHITE;
  if (y > 98 - 12 * Math.cos((x - 44) / 38)) return BLUE;
  if (y > 44 && Math.abs(Math.abs(x - 44) - (y - 44) / 5) < 1.3) return WHITE;
  if (y > 44 && y % 11 < 2 && Math.abs(x - 44) < (y - 44) / 5) return WHITE;

  const fromMast = Math.hypot(x - 44, y - 42);
  if (fromMast < 4.5) return GOLD;
  if (fromMast > 10 && fromMast < 62 && fromMast % 12 < 3 && Math.abs(y - 42) < 0.6 * Math.abs(x - 44)) return BLUE;

  const onArm = (angle: number): boolean => {
    const along = (x - 148) * Math.sin(angle) + (y - 44) * Math.cos(angle);
    const across = (x - 148) * Math.cos(angle) - (y - 44) * Math.sin(angle);
    return Math.hypot(Math.max(Math.abs(along) - 23, 0), across) < 5;
  };
  return [0, Math.PI / 3, -Math.PI / 3].some(onArm) ? GOLD : NIGHT;
}

export function pictureBits(): Uint8Array {
  return new Uint8Array(2 * WIDTH * HEIGHT).map(
    (_, i) => (colourAt((i >> 1) % WIDTH, Math.floor((i >> 1) / WIDTH)) >> (i & 1)) & 1,
  );
}

export function paint(canvas: HTMLCanvasElement, bits: Uint8Array): void {
  const image = new ImageData(WIDTH, HEIGHT);
  image.data.fill(255);
  for (let pixel = 0; pixel < WIDTH * HEIGHT; pixel++)
    image.data.set(PALETTE[bits[2 * pixel] + 2 * bits[2 * pixel + 1]], 4 * pixel);
  canvas.getContext('2d')?.putImageData(image, 0, 0);
}
