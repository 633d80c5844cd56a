// Seeded random numbers. A simulation spends much of its time here, so the generators fill whole arrays.

const LAYERS = 256;
/** Where the ziggurat's tail starts, and the area of each layer (Marsaglia and Tsang, 2000). */
const TAIL_START = 3.654152885361009;
const LAYER_AREA = 4.928673233974658e-3;

let edges: Float64Array | undefined;

/** The right edge of each layer, from the bottom up. */
function layerEdges(): Float64Array {
  if (edges) return edges;
  edges = new Float64Array(LAYERS + 1);
  edges[0] = LAYER_AREA / density(TAIL_START);
  edges[1] = TAIL_START;
  for (let i = 2; i < LAYERS; i++)
    edges[i] = Math.sqrt(-2 * Math.log(LAYER_AREA / edges[i - 1] + density(edges[i - 1])));
  return edges;
}

function density(x: number): number {
  return Math.exp(-0.5 * x * x);
}

/** The sfc32 generator. The same seeds give the same numbers. */
export class Random {
  readonly #state = Int32Array.of(0x243f6a88, 0x13198a2e, 0x299f31d0, 1);

  /** Each seed is an integer up to 2^53. Different lists give unrelated streams. */
  constructor(...seeds: number[]) {
    for (const seed of seeds) {
      this.#state[0] ^= seed;
      this.#state[1] ^= Math.floor(seed / 2 ** 32);
      for (let i = 0; i < 12; i++) this.#next();
    }
  }

  #next(): number {
    const state = this.#state;
    const result = (state[0] + state[1] + state[3]++) | 0;
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = state[2] + (state[2] << 3);
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + result;
    return result;
  }

  /** Strictly between 0 and 1. */
  uniform(): number {
    return ((this.#next() >>> 0) + 0.5) / 2 ** 32;
  }

  bits(count: number): Uint8Array {
    const bits = new Uint8Array(count);
    for (let i = 0, word = 0; i < count; i++, word >>>= 1) {
      if ((i & 31) === 0) word = this.#next();
      bits[i] = word & 1;
    }
    return bits;
  }

  /** Fills `target` with standard normal values, by the ziggurat method. */
  fillNormal(target: Float32Array): Float32Array {
    const x = layerEdges();
    for (let i = 0; i < target.length; i++) {
      const word = this.#next();
      const layer = word & (LAYERS - 1);
      const value = ((word >> 8) + 0.5) * 2 ** -23 * x[layer];
      if (Math.abs(value) < x[layer + 1]) target[i] = value;
      else if (layer === 0) target[i] = Math.sign(value) * this.#tail();
      else if (this.#isUnderCurve(value, x[layer], x[layer + 1])) target[i] = value;
      else i--;
    }
    return target;
  }

  #isUnderCurve(value: number, outer: number, inner: number): boolean {
    return density(outer) + this.uniform() * (density(inner) - density(outer)) < density(value);
  }

  #tail(): number {
    while (true) {
      const beyond = -Math.log(this.uniform()) / TAIL_START;
      if (-2 * Math.log(this.uniform()) > beyond * beyond) return TAIL_START + beyond;
    }
  }
}
