// The unit of every score: how many 128-bit additions and maxima this machine runs in a second, from WebAssembly.

const ACCUMULATORS = 12;
const ROUNDS = 4;
const LOOPS = 100_000;

/** Twelve independent chains fill the pipes and still stay in registers. */
async function assemblePeakLoop() {
  const { default: binaryen } = await import('assemblyscript/binaryen');
  const each = (count, text) => Array.from({ length: count }, (_, i) => text(i)).join('\n');
  const round = (operation, operand) =>
    each(ACCUMULATORS, (i) => `(local.set $v${i} (i16x8.${operation} (local.get $v${i}) (local.get $v${operand})))`);
  const module = binaryen.parseText(`(module (memory 1)
    (func (export "spin") (param $loops i32)
      ${each(ACCUMULATORS + 2, (i) => `(local $v${i} v128)`)}
      ${each(ACCUMULATORS + 2, (i) => `(local.set $v${i} (v128.load (i32.const ${16 * i})))`)}
      (loop $again
        ${each(ROUNDS, () => round('add', ACCUMULATORS) + round('max_s', ACCUMULATORS + 1))}
        (br_if $again (local.tee $loops (i32.sub (local.get $loops) (i32.const 1)))))
      ${each(ACCUMULATORS, (i) => `(v128.store (i32.const ${16 * i}) (local.get $v${i}))`)}))`);
  module.setFeatures(binaryen.Features.SIMD128);
  return module.emitBinary();
}

/** Returns a function that takes one sample of about a millisecond, in 10^9 operations a second. */
export async function peakSampler() {
  const { spin } = (await WebAssembly.instantiate(await assemblePeakLoop())).instance.exports;
  for (let i = 0; i < 3000; i++) spin(1000);
  return () => {
    const start = performance.now();
    spin(LOOPS);
    return (LOOPS * ACCUMULATORS * ROUNDS * 2) / (performance.now() - start) / 1e6;
  };
}
