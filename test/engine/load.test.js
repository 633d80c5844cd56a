import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';

const DECODE = `
  const { createDecoder, lte } = await import('#src/index.js');
  const attempt = (options) => createDecoder({ code: lte(40), ...options }).then(
    (decoder) => console.log('bits', decoder.decode(new Int8Array(132).fill(9)).bits.length),
    (error) => console.log(error.message));`;

function run(before, after, flags = []) {
  const script = `${before};${DECODE};${after}`;
  return spawnSync(process.execPath, [...flags, '--input-type=module', '-e', script], { encoding: 'utf8' })
    .stdout.trim()
    .split('\n');
}

test('importing compiles nothing, and all decoders share one instance', () => {
  const count = `let count = 0; const { instantiate } = WebAssembly;
    WebAssembly.instantiate = (module) => (count++, instantiate(module))`;
  const lines = run(
    count,
    'console.log(String(count)); await Promise.all([attempt(), attempt()]); console.log(String(count))',
  );
  expect(lines).toEqual(['0', 'bits 40', 'bits 40', '1']);
});

test('without WebAssembly the error offers the js backend, which works', () => {
  const lines = run('', "await attempt(); await attempt({ backend: 'js' })", ['--jitless']);
  expect(lines).toEqual([expect.stringMatching(/WebAssembly is not available.*backend: 'js'/), 'bits 40']);
});

test('where compiling is forbidden, a precompiled module works', () => {
  const forbid = `const { readFileSync } = await import('node:fs');
    const wasmModule = new WebAssembly.Module(readFileSync('dist/maxstar.wasm'));
    WebAssembly.compile = () => Promise.reject(new WebAssembly.CompileError('disallowed'))`;
  const lines = run(forbid, 'await attempt(); await attempt({ wasmModule })');
  expect(lines).toEqual([expect.stringMatching(/forbids compiling.*wasm-unsafe-eval.*wasmModule/), 'bits 40']);
});

test('an engine without SIMD is told so', () => {
  const noSimd = `WebAssembly.compile = () => Promise.reject(new WebAssembly.CompileError('opcode'));
    WebAssembly.validate = () => false`;
  expect(run(noSimd, 'await attempt()')[0]).toContain('has no WebAssembly SIMD');
});

test('an engine that gets an instruction wrong is caught at load', () => {
  // Turns every i8x16.max_s into i8x16.min_s.
  const broken = `const { compile } = WebAssembly;
    WebAssembly.compile = (bytes) => compile(bytes.map((byte, i) => (bytes[i - 1] === 0xfd && byte === 0x78 ? 0x76 : byte)))`;
  expect(run(broken, 'await attempt()')[0]).toContain('SIMD is broken');
});

test("someone else's module is refused", () => {
  const empty = 'new WebAssembly.Module(Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0))';
  expect(run('', `await attempt({ wasmModule: ${empty} })`)[0]).toContain("is not maxstar's");
});
