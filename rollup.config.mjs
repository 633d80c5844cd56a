import { dts } from 'rollup-plugin-dts';

const inputs = (entries, extension) =>
  Object.fromEntries(Object.entries(entries).map(([name, path]) => [name, `build/js/${path}${extension}`]));

const PUBLIC = { index: 'index' };

export default [
  { input: inputs(PUBLIC, '.js'), output: { dir: 'dist', chunkFileNames: 'chunks/[name].js' } },
  { input: inputs(PUBLIC, '.d.ts'), output: { dir: 'dist', chunkFileNames: 'chunks/[name].d.ts' }, plugins: [dts()] },
];
