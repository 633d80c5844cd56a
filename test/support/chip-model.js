// The TCP2's max-log arithmetic in plain integers, written from its description and sharing nothing with the product.
// Positive means 1, and a branch gains the value of each 1 that it sends.

const STATES = [0, 1, 2, 3, 4, 5, 6, 7];
const EQUAL = STATES.map(() => 0);
const STATE_ZERO = STATES.map((state) => (state ? -Infinity : 0));

const saturate = (value) => Math.max(-64, Math.min(63, value));

function branch(state, u, { x, a, b }) {
  const [s1, s2, s3] = [state >> 2, (state >> 1) & 1, state & 1];
  const w = u ^ s2 ^ s3;
  return { next: 4 * w + (state >> 1), systematic: u * x, parity: (w ^ s1 ^ s3) * a + (w ^ s1 ^ s2 ^ s3) * b };
}

function forward(alpha, step) {
  const next = STATES.map(() => -Infinity);
  for (const state of STATES) {
    for (const u of [0, 1]) {
      const each = branch(state, u, step);
      next[each.next] = Math.max(next[each.next], alpha[state] + each.systematic + each.parity);
    }
  }
  return next;
}

const backward = (beta, step) =>
  STATES.map((state) =>
    Math.max(
      ...[0, 1].map((u) => branch(state, u, step)).map((each) => beta[each.next] + each.systematic + each.parity),
    ),
  );

function extrinsic(alpha, beta, step) {
  const best = (u) =>
    Math.max(
      ...STATES.map((state) => alpha[state] + branch(state, u, step).parity + beta[branch(state, u, step).next]),
    );
  return saturate(best(1) - best(0));
}

/**
 * One MAP. A step is `{ x, a, b }`, with the a-priori value in `x`; `count` of them yield outputs, from `first` on.
 * Without a `tail` the end is open. `kept` holds the metrics of the last such pass, for prolog reduction.
 */
export function map(steps, { first = 0, count = steps.length, R, P, tail, kept }) {
  const outputs = [];
  const [alphas, betas] = [[], []];
  for (let start = first; start < first + count; start += R) {
    const end = Math.min(start + R, first + count);
    const [from, to] = [Math.max(0, start - P), Math.min(steps.length, start + R + P)];
    let alpha = from === 0 && first === 0 ? STATE_ZERO : (kept?.alphas?.[from] ?? EQUAL);
    let beta = to === steps.length && tail ? tail.reduceRight(backward, STATE_ZERO) : (kept?.betas?.[to] ?? EQUAL);
    alpha = steps.slice(from, start).reduce(forward, alpha);
    beta = steps.slice(end, to).reduceRight(backward, beta);

    const own = [];
    for (let k = start; k < end; k++) {
      own[k] = alpha;
      alpha = forward(alpha, steps[k]);
      alphas[k + 1] = alpha;
    }
    for (let k = end - 1; k >= start; k--) {
      outputs[k - first] = extrinsic(own[k], beta, steps[k]);
      beta = backward(beta, steps[k]);
      betas[k] = beta;
    }
  }
  if (kept) Object.assign(kept, { alphas, betas });
  return outputs;
}

export const slot = (word, index) => (((word >> (6 * index)) & 63) ^ 32) - 32;

/** The steps of three tail registers. */
export const tailOf = (words, sign) =>
  [0, 1, 2].map((step) => ({
    x: sign * slot(words[0], step),
    a: sign * slot(words[1], step),
    b: sign * slot(words[2], step),
  }));

/** A standalone frame: for each of `passes` MAPs, its extrinsics and decisions in natural order. */
export function standalone({ words, table, tails, R, P, sign, factors, reducesProlog, passes }) {
  const kept = [0, 1].map(() => (reducesProlog ? {} : undefined));
  let extrinsics = table.map(() => 0);
  return Array.from({ length: passes }, (_, pass) => {
    const second = pass % 2;
    const scale = (value) =>
      saturate(Math.sign(value) * Math.round((Math.abs(value) * factors[Math.min(pass, 15)]) / 32));
    const inputs = extrinsics.map((value, k) => sign * slot(words[k], 0) + scale(value));
    const order = second ? table : table.map((_, k) => k);
    const steps = order.map((k) => ({
      x: inputs[k],
      a: sign * slot(words[k], 1 + 2 * second),
      b: sign * slot(words[k], 2 + 2 * second),
    }));
    const outputs = map(steps, { R, P, tail: tailOf(tails.slice(3 * second), sign), kept: kept[second] });
    extrinsics = [];
    for (const [j, k] of order.entries()) extrinsics[k] = outputs[j] + 0;
    return { extrinsics, bits: extrinsics.map((value, k) => Number(value + inputs[k] >= 0)) };
  });
}
