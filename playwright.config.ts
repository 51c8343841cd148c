import { defineConfig } from '@playwright/test';
import { findLightChromium } from './e2e/support/chromium';

export default defineConfig({
  testDir: 'e2e',
  testMatch: '**/*.spec.ts',
  globalSetup: './e2e/support/template.ts',
  forbidOnly: true,
  fullyParallel: true,
  workers: 2,
  reporter: 'list',
  // Limits for a hang, far above what a loaded two-core machine needs.
  timeout: 300_000,
  expect: { timeout: 30_000 },
  use: {
    viewport: { width: 1440, height: 900 },
    // A spinner costs a core when it is drawn in software.
    contextOptions: { reducedMotion: 'reduce' },
    actionTimeout: 60_000,
    screenshot: 'only-on-failure',
    launchOptions: {
      executablePath: findLightChromium(),
      args: [
        // Without a GPU, compositing on an emulated one is the slowest way. WebGL still works.
        '--disable-gpu-compositing',
        // No page lives long enough to earn back what optimising its scripts costs.
        '--js-flags=--max-opt=1',
      ],
    },
  },
});
