// The packed package in Chromium, wherever people put it.

import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { build, createServer } from 'vite';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import webpack from 'webpack';
import { createDecoder, lte } from '#src/index.js';
import { findChromium, launchChromium } from '../../scripts/chromium.mjs';
import { serveFolder } from '../../scripts/static-server.mjs';
import { scratch } from '../support/cli.js';
import { noisyFrames, VARIANTS } from '../support/frames.js';
import { install, pack, writeFiles } from '../support/install.js';

const { cwd } = scratch();
// In the waterfall, so that many frames fail and any difference in the arithmetic shows.
const { soft } = noisyFrames(lte(512), { frames: 40, ebn0Db: 0.3 });
const JS = { backend: 'js', maxIterations: 1 };

const program = (core, pool, poolOptions = '') => `
  import { createDecoder, lte } from '${core}';
  import { createPool } from '${pool}';
  globalThis.decodeAll = async (base64, options, usePool) => {
    const soft = new Float32Array(Uint8Array.from(atob(base64), (character) => character.charCodeAt(0)).buffer);
    const create = usePool ? (await createPool({ workers: 2, ${poolOptions} })).createDecoder : createDecoder;
    const results = await (await create({ code: lte(512), ...options })).decodeBatch(soft);
    return results.map(({ bits }) => bits.join('')).join();
  };`;
const page = (script) =>
  `<!doctype html><link rel="icon" href="data:,"><script type="module" src="${script}"></script>`;
const digest = (text) => createHash('sha256').update(text).digest('hex');

describe.skipIf(!findChromium())('in Chromium', () => {
  let browser;

  beforeAll(async () => {
    await install(cwd, (await pack(cwd)).tarball);
    writeFiles(cwd, {
      'index.html': page('./bundled.js'),
      'bundled.js': program('maxstar', 'maxstar/pool'),
      'plain.html': page('./plain.js'),
      'plain.js': program('./node_modules/maxstar/dist/index.js', './node_modules/maxstar/dist/pool.js'),
      'own.html': page('./own.js'),
      'own.js': program(
        'maxstar',
        'maxstar/pool',
        "createWorker: () => new Worker(new URL('./own-worker.js', import.meta.url), { type: 'module' })",
      ),
      'own-worker.js': "import 'maxstar/worker';",
      'webpack/index.html': page('./main.js'),
    });
    browser = await launchChromium();
  });
  afterAll(() => browser.close());

  async function serve(folder, headers) {
    const server = await serveFolder(join(cwd, folder), headers);
    onTestFinished(server.close);
    return server.url;
  }

  async function open(url) {
    const tab = await browser.newPage();
    onTestFinished(() => tab.close());
    await tab.goto(url);
    await expect.poll(() => tab.evaluate(() => 'decodeAll' in globalThis), { timeout: 30_000 }).toBe(true);
    const base64 = Buffer.from(soft.buffer).toString('base64');
    return (options, usePool) => tab.evaluate((args) => globalThis.decodeAll(...args), [base64, options, usePool]);
  }

  async function expectBitsOfNode(url, variants = VARIANTS) {
    const decodeAll = await open(url);
    for (const options of variants) {
      const results = (await createDecoder({ code: lte(512), ...options })).decodeBatch(soft);
      const expected = digest(results.map(({ bits }) => bits.join('')).join());
      expect([await decodeAll(options, false), await decodeAll(options, true)].map(digest)).toEqual([
        expected,
        expected,
      ]);
    }
  }

  test('a plain module page', async () => expectBitsOfNode(`${await serve('.')}plain.html`));

  test("Vite's dev server", async () => {
    const server = await createServer({ root: cwd, logLevel: 'error', server: { host: '127.0.0.1', port: 0 } });
    onTestFinished(() => server.close());
    await server.listen();
    await expectBitsOfNode(server.resolvedUrls.local[0]);
  });

  test.each(['index.html', 'own.html'])("Vite's build of %s", async (name) => {
    await build({ root: cwd, logLevel: 'error', build: { outDir: 'vite', rollupOptions: { input: join(cwd, name) } } });
    await expectBitsOfNode(`${await serve('vite')}${name}`);
  });

  test('webpack', async () => {
    const output = { path: join(cwd, 'webpack'), publicPath: '/' };
    const stats = await promisify(webpack)({ context: cwd, mode: 'production', entry: './bundled.js', output });
    expect(stats.toJson('errors-warnings')).toMatchObject({ errors: [], warnings: [] });
    await expectBitsOfNode(await serve('webpack'));
  });

  const withPolicy = async (policy) => `${await serve('.', { 'Content-Security-Policy': policy })}plain.html`;

  test("script-src 'self' 'wasm-unsafe-eval'", async () =>
    expectBitsOfNode(await withPolicy("script-src 'self' 'wasm-unsafe-eval'")));

  test("script-src 'self' alone gets a clear error, and the js backend works", async () => {
    const url = await withPolicy("script-src 'self'");
    const decodeAll = await open(url);
    for (const usePool of [false, true]) {
      await expect(decodeAll({}, usePool)).rejects.toThrow(/forbids compiling.*'wasm-unsafe-eval'.*backend: 'js'/);
    }
    await expectBitsOfNode(url, [JS]);
  });
});
