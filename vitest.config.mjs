import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    globalSetup: 'test/support/prerequisites.js',
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
    // Vitest's own loader turns every imported name into a getter, which makes per-bit loops many times slower.
    server: { deps: { external: [/\/build\/js\//, /\/dist\//] } },
  },
});
