import { defineConfig } from 'vitest/config';

export default defineConfig({
  resolve: { alias: { '@': import.meta.dirname } },
  test: {
    include: ['{app,db,lib,server}/**/*.test.ts'],
    globalSetup: 'e2e/support/template.ts',
    // Limits for a hang, far above what a loaded two-core machine needs.
    testTimeout: 90_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 30_000, interval: 50 } },
    // One more than two cores, since many tests wait for the server's own timers.
    maxWorkers: 3,
  },
});
