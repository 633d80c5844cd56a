// One constituent decoder as the textbooks give it: the BCJR algorithm in the log domain, in floating point, over the
// whole block. A positive ratio means 0.

import { encoderStep } from '../codes/encoder.js';

export type Combine = (a: number, b: number) => number;

/** ln(e^a + e^b), exactly. */
export function maxStar(a: number, b: number): number {
  const best = Math.max(a, b);
  return best === -Infinity ? best : best + Math.log1p(Math.exp(-Math.abs(a - b)));
}

interface Branch {
  from: number;
  to: number;
  input: number;
  y0: number;
  y1: number;
}

const STATES = 8;

function listBranches(): Branch[] {
  return Array.from({ length: 2 * STATES }, (_, index) => {
    const [from, input] = [index >> 1, index & 1];
    const { next, y0, y1 } = encoderStep(from, input);
    return { from, to: next, input, y0, y1 };
  });
}

/** What is known of each step's symbols. `input` is the systematic value plus the a-priori value. */
export interface Observations {
  input: Float64Array;
  y0: Float64Array;
  y1: Float64Array;
}

/** The a-posteriori ratio of each step's input, for a trellis that starts and ends in state 0. */
export function aPosteriori({ input, y0, y1 }: Observations, combine: Combine): Float64Array {
  const branches = listBranches();
  const steps = input.length;
  const gamma = (branch: Branch, k: number): number =>
    -(branch.input * input[k] + branch.y0 * y0[k] + branch.y1 * y1[k]);

  const alpha = new Float64Array((steps + 1) * STATES).fill(-Infinity);
  alpha[0] = 0;
  for (let k = 0; k < steps; k++) {
    for (const branch of branches) {
      const to = (k + 1) * STATES + branch.to;
      alpha[to] = combine(alpha[to], alpha[k * STATES + branch.from] + gamma(branch, k));
    }
  }

  const beta = new Float64Array((steps + 1) * STATES).fill(-Infinity);
  beta[steps * STATES] = 0;
  const ratios = new Float64Array(steps);
  for (let k = steps - 1; k >= 0; k--) {
    const byInput = [-Infinity, -Infinity];
    for (const branch of branches) {
      const from = k * STATES + branch.from;
      const onward = gamma(branch, k) + beta[(k + 1) * STATES + branch.to];
      beta[from] = combine(beta[from], onward);
      byInput[branch.input] = combine(byInput[branch.input], alpha[from] + onward);
    }
    ratios[k] = byInput[0] - byInput[1];
  }
  return ratios;
}
