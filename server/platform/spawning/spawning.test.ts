import { expect, test, vi } from 'vitest';
import { until } from '@/e2e/support/until';
import { createSpawn } from '.';

test('in a burst a helper starts the programs, and each gets its own input, output and end', async () => {
  // It is a burst however slow the machine is.
  vi.useFakeTimers({ toFake: ['performance'] });
  const spawn = createSpawn(process.cwd());
  function run(argv: string[], input = '', onOutput = (_stop) => undefined) {
    const seen = { output: '', errors: '' };
    return new Promise((resolve) => {
      const stop = spawn({ argv, input, cwd: '/', env: { PATH: '/usr/bin:/bin' } }, (news) => {
        if (news.errors) seen.errors += news.errors;
        else if (!news.output) resolve({ ...seen, ...news });
        else {
          seen.output += Buffer.from(news.output);
          onOutput(stop);
        }
      });
    });
  }
  const script = ['sh', '-c', 'cat; echo $PPID >&2; exit 3'];
  const first = await Promise.all(Array.from({ length: 40 }, () => run(script)));
  expect(Number(first[0].errors)).toBe(process.pid);
  await until('the helper', async () => Number((await run(script)).errors) !== process.pid);
  const burst = Array.from({ length: 20 }, (_, n) => run(script, `é${n}`));
  const missing = run(['no-such-program']);
  const stopped = run(['sh', '-c', 'echo up; sleep 600'], '', (stop) => stop());

  const all = await Promise.all(burst);
  expect(all.map(({ output, status }) => [output, status])).toEqual(all.map((_, n) => [`é${n}`, 3]));
  expect(await missing).toMatchObject({ failure: { code: 'ENOENT' } });
  expect(await stopped).toMatchObject({ status: null });
  expect(Number(all.at(-1).errors)).not.toBe(process.pid);
});
