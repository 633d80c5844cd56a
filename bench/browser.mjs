// The headline rows in Chromium, in turn with the same rows in Node.

import { fileURLToPath } from 'node:url';
import { launchChromium } from '../scripts/chromium.mjs';
import { serveFolder } from '../scripts/static-server.mjs';
import { rowsOf } from './workloads.mjs';

/** With these, the browser's clock is precise to 5 microseconds. */
const ISOLATED = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };

export async function browserRows(onExit) {
  const server = await serveFolder(fileURLToPath(new URL('..', import.meta.url)), ISOLATED);
  const browser = await launchChromium();
  onExit(() => browser.close().then(server.close));
  const page = await browser.newPage();
  await page.goto(`${server.url}LICENSE`);
  await page.evaluate(async () => {
    globalThis.rows = await (await import('/bench/workloads.mjs')).rowsOf('headline');
  });

  const sampleInPage = (index) => {
    const { run, bits } = globalThis.rows[index];
    const calls = Math.ceil(50_000 / bits);
    return Array.from({ length: 30 }, () => {
      const start = performance.now();
      for (let i = 0; i < calls; i++) run();
      return (performance.now() - start) / calls / 1000;
    });
  };
  return (await rowsOf('headline')).flatMap((row, index) => [
    { ...row, hidden: true },
    {
      name: `Chromium ${browser.version().split('.')[0]}: ${row.name}`,
      bits: row.bits,
      sample: () => page.evaluate(sampleInPage, index),
      versus: row.name,
    },
  ]);
}
