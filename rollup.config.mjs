import { readFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import { dts } from 'rollup-plugin-dts';

const inputs = (entries, extension) =>
  Object.fromEntries(Object.entries(entries).map(([name, path]) => [name, `build/js/${path}${extension}`]));

const PUBLIC = {
  index: 'index',
  tcp2: 'tcp2/index',
  lte: 'transport/lte/index',
  umts: 'transport/umts/index',
  ccsds: 'ccsds/index',
  pool: 'pool/index',
  sim: 'sim/index',
  formats: 'formats/index',
  identify: 'identify/index',
};
const NODE_ONLY = { 'pool-node': 'pool/node', 'node-worker': 'pool/node-worker', cli: 'cli/main' };

const PAKO_LICENSE = 'node_modules/pako/LICENSE';
const PAGE_FILES = [
  ...['index.html', 'style.css', 'icon.svg'].map((name) => `src/playground/${name}`),
  'node_modules/uplot/dist/uPlot.min.css',
  'node_modules/uplot/LICENSE',
  PAKO_LICENSE,
];

function copy(paths) {
  return {
    name: 'copy',
    generateBundle() {
      for (const path of paths) {
        const fileName = path.endsWith('LICENSE')
          ? `${basename(dirname(path)).replace('uplot', 'uPlot')}-LICENSE.txt`
          : basename(path);
        this.emitFile({ type: 'asset', fileName, source: readFileSync(path) });
      }
    },
  };
}

export default [
  // The entry points share their chunks, and so one instance of the module.
  {
    input: inputs({ ...PUBLIC, ...NODE_ONLY }, '.js'),
    external: [/^node:/, 'commander', 'cli-progress'],
    // pako is bundled, so that maxstar/formats loads in a page without a bundler or an import map for it.
    plugins: [nodeResolve({ resolveOnly: ['pako'], ignoreSideEffectsForRoot: true }), copy([PAKO_LICENSE])],
    output: {
      dir: 'dist',
      chunkFileNames: 'chunks/[name].js',
      minifyInternalExports: false,
      hoistTransitiveImports: false,
      banner: ({ name }) => (name === 'cli' ? '#!/usr/bin/env node' : ''),
    },
  },
  // One file with no imports, so that a bundler can copy it as it is.
  {
    input: 'build/js/pool/web-worker.js',
    output: ['dist', 'dist/playground'].map((dir) => ({ dir, format: 'iife' })),
  },
  {
    input: inputs({ main: 'playground/main', 'task-worker': 'playground/task-worker' }, '.js'),
    output: { dir: 'dist/playground', chunkFileNames: 'shared.js' },
    plugins: [nodeResolve({ ignoreSideEffectsForRoot: true }), copy(PAGE_FILES)],
  },
  {
    input: inputs({ ...PUBLIC, worker: 'pool/web-worker' }, '.d.ts'),
    output: { dir: 'dist', chunkFileNames: 'chunks/[name].ts' },
    plugins: [dts()],
    // The worker exports nothing.
    onwarn: (warning, warn) => warning.code === 'EMPTY_BUNDLE' || warn(warning),
  },
];
