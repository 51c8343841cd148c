import { defineConfig } from 'vitest/config';

/** Long ones that `npm test` has no time for. It runs the mode `usual`, and `npm run test:all` then `extra`. */
const EXTRA = [
  'server/cli/nodes.test.ts',
  'server/features/agents/agents.test.ts',
  'server/features/agents/start-up.test.ts',
  'server/features/channels/troubles.test.ts',
  'server/features/channels/talking.test.ts',
  'server/features/backups/move.test.ts',
  'server/features/files/transfer.test.ts',
  'server/features/kit/skills.test.ts',
  'server/features/pods/faults.test.ts',
  'server/features/pods/nodes.test.ts',
  'server/features/nodes/failures.test.ts',
  'server/features/copies/copies.test.ts',
  'server/features/nodes/features.test.ts',
  'server/features/providers/launch.test.ts',
  'server/features/standing/folder.test.ts',
  'server/features/standing/nodes.test.ts',
  'server/features/standing/others.test.ts',
  'server/features/standing/remote.test.ts',
  'server/features/tasks/agents.test.ts',
  'server/host/chat/acp/claude.test.ts',
];

export default defineConfig(({ mode }) => ({
  resolve: { alias: { '@': import.meta.dirname } },
  test: {
    include: mode === 'extra' ? EXTRA : ['{app,db,lib,server}/**/*.test.ts'],
    exclude: mode === 'usual' ? EXTRA : [],
    globalSetup: 'e2e/support/template.ts',
    // Limits for a hang, far above what a loaded two-core machine needs.
    testTimeout: 90_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 30_000, interval: 50 } },
    // One more than two cores, since many tests wait for the server's own timers.
    maxWorkers: 3,
  },
}));
