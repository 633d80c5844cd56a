// Seeded random numbers. A simulation spends much of its time here, so the generators fill whole arrays.

const LAYERS = 256;
/** Where the ziggurat's tail starts, and the area of each layer (Marsaglia and Tsang, 2000). */
const TAIL_START = 3.654152885361009;
const LAYER_AREA = 4.928673233974658e-3;

/** The right edge of each layer, from the bottom up, and the curve's height there. */
const EDGES = /* @__PURE__ */ layerEdges();
const HEIGHTS = /* @__PURE__ */ EDGES.map(density);

function layerEdges(): Float64Array {
  const edges = new Float64Array(LAYERS + 1);
  edges[0] = LAYER_AREA / density(TAIL_START);
  edges[1] = TAIL_START;
  for (let i = 2; i < LAYERS; i++)
    edges[i] = Math.sqrt(-2 * Math.log(LAYER_AREA / edges[i - 1] + density(edges[i - 1])));
  return edges;
}

/** A word's low byte picks the layer, and the rest a signed place in it. */
function pointInLayer(word: number): number {
  return ((word >> 8) + 0.5) * 2 ** -23 * EDGES[word & (LAYERS - 1)];
}

function density(x: number): number {
  return Math.exp(-0.5 * x * x);
}

/** The sfc32 generator. The same seeds give the same numbers. */
export class Random {
  readonly #state = Int32Array.of(0x243f6a88, 0x13198a2e, 0x299f31d0, 1);
  #uncovered = 0;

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
    const word = (state[0] + state[1] + state[3]++) | 0;
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = state[2] + (state[2] << 3);
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + word;
    return word;
  }

  /** Strictly between 0 and 1. */
  uniform(): number {
    return ((this.#next() >>> 0) + 0.5) / 2 ** 32;
  }

  bits(count: number): Uint8Array {
    const quads = new Int32Array(8 * Math.ceil(count / 32));
    for (let i = 0, word = 0; i < quads.length; i++, word >>= 4) {
      if ((i & 7) === 0) word = this.#next();
      // The product spreads four bits over four bytes.
      quads[i] = Math.imul(word & 15, 0x204081) & 0x01010101;
    }
    return new Uint8Array(quads.buffer).slice(0, count);
  }

  /** Fills `target` with normal values, by the ziggurat method. Their mean is negated where `bits` has a 1. */
  fillNormal(
    target: Float32Array,
    deviation = 1,
    mean = 0,
    bits: ArrayLike<number> = new Uint8Array(target.length),
  ): Float32Array {
    for (let i = 0; i < target.length; i++) {
      i = this.#fillWhileCovered(target, i, deviation, mean, bits);
      if (i < target.length) target[i] = deviation * this.#nearCurve(this.#uncovered) + mean * (1 - 2 * bits[i]);
    }
    return target;
  }

  /**
   * Stops at the one point in seventy that the layer above does not cover, and returns its index. `#next` is written out
   * on local variables, because a call in the loop keeps V8 from hoisting its checks.
   */
  #fillWhileCovered(
    target: Float32Array,
    from: number,
    deviation: number,
    mean: number,
    bits: ArrayLike<number>,
  ): number {
    const state = this.#state;
    let a = state[0];
    let b = state[1];
    let c = state[2];
    let counter = state[3];
    let word = 0;
    let i = from;
    for (const end = target.length; i < end; i++) {
      word = (a + b + counter) | 0;
      counter = (counter + 1) | 0;
      a = b ^ (b >>> 9);
      b = (c + (c << 3)) | 0;
      c = (((c << 21) | (c >>> 11)) + word) | 0;
      const value = pointInLayer(word);
      if (Math.abs(value) >= EDGES[(word & (LAYERS - 1)) + 1]) break;
      target[i] = deviation * value + mean * (1 - 2 * bits[i]);
    }
    state[0] = a;
    state[1] = b;
    state[2] = c;
    state[3] = counter;
    this.#uncovered = word;
    return i;
  }

  #nearCurve(first: number): number {
    for (let word = first; ; word = this.#next()) {
      const layer = word & (LAYERS - 1);
      const value = pointInLayer(word);
      if (Math.abs(value) < EDGES[layer + 1]) return value;
      if (layer === 0) return Math.sign(value) * this.#tail();
      if (HEIGHTS[layer] + this.uniform() * (HEIGHTS[layer + 1] - HEIGHTS[layer]) < density(value)) return value;
    }
  }

  #tail(): number {
    while (true) {
      const beyond = -Math.log(this.uniform()) / TAIL_START;
      if (-2 * Math.log(this.uniform()) > beyond * beyond) return TAIL_START + beyond;
    }
  }
}
