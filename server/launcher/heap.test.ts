import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';

/** Says at its exit how large its young generation became, while what it allocated kept surviving. */
const PROBE = `import { getHeapSpaceStatistics } from 'node:v8';
process.on('exit', () => {
  const kept = [];
  for (let i = 0; i < 1500; i++) kept.push(new Array(8192).fill(i));
  const young = getHeapSpaceStatistics().find(({ space_name }) => space_name === 'new_space');
  console.log(JSON.stringify({ pid: process.pid, mb: young.space_size / 2 ** 20 }));
})`;

function youngGenerationMb(options = '') {
  // The bad port ends it before it has touched anything.
  const args = [join(import.meta.dirname, 'drover.mjs'), 'serve', '--port', 'none'];
  const NODE_OPTIONS = `--import=data:text/javascript,${encodeURIComponent(PROBE)} ${options}`;
  const { pid, stdout, stderr } = spawnSync(process.execPath, args, {
    env: { NODE_OPTIONS },
    encoding: 'utf8',
  });
  expect(stderr).toContain('--port');
  expect(stderr).not.toContain('Warning');
  const told = JSON.parse(stdout);
  expect(told.pid).toBe(pid);
  return told.mb;
}

test("the server's young generation is bounded, unless the operator sets a size", () => {
  expect(youngGenerationMb()).toBeLessThanOrEqual(32);
  expect(youngGenerationMb('--max-semi-space-size=64')).toBeGreaterThan(32);
});
