// What comes back from a pod: the survey, and vLLM's log.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readSurvey } from './survey';
import { cleanLog, errorIn } from './vllm/log';

const runs = { seed: 10, numRuns: 300 };
const SECRET = 'hf_secret-token';

test('GPUs are read whatever else the pod prints, with either line end', () => {
  const gpu = fc.record({
    name: fc.constantFrom('NVIDIA L4', 'Tesla T4, rev. 2'),
    totalMib: fc.nat(2e5),
    usedMib: fc.nat(2e5),
  });
  const noise = fc.array(
    fc.oneof(fc.string(), fc.constant('0, 1, 2, Not a GPU')).filter((line) => !line.startsWith('@')),
  );
  fc.assert(
    fc.property(fc.array(gpu), noise, fc.constantFrom('\n', '\r\n'), (given, greeting, end) => {
      const gpus = given.map((one, index) => ({ ...one, index }));
      const lines = gpus.map(
        ({ index, totalMib, usedMib, name }) => `@gpu ${index}, ${totalMib}, ${usedMib}, ${name}`,
      );
      const found = readSurvey(
        'a',
        [...greeting, '@gpu WARNING: infoROM', ...lines, '@port 1FA5', '@end'].join(end),
      );
      expect(found).toMatchObject({
        gpus,
        ports: [8101],
        gpuTrouble: gpus.length > 0 ? undefined : 'WARNING: infoROM',
      });
    }),
    runs,
  );
});

test('unknown memory is 0, and a survey without its end is not believed', () => {
  expect(readSurvey('a', '@gpu 0, [N/A], [N/A], NVIDIA GB10\n@end').gpus).toEqual([
    { index: 0, name: 'NVIDIA GB10', totalMib: 0, usedMib: 0 },
  ]);
  expect(() => readSurvey('a', "Error: Your SSH client doesn't support PTY")).toThrow('runs no commands');
});

async function shown(pieces) {
  return (await Array.fromAsync(cleanLog(pieces, [SECRET]))).join('');
}

test('a log reads the same wherever it is cut, and never shows a secret or an escape', async () => {
  const log = fc.array(fc.constantFrom('word ', SECRET, '\n', '\r\n', '\r', '\x1b[31m', '\0', '50%'), {
    maxLength: 30,
  });
  await fc.assert(
    fc.asyncProperty(log, fc.integer({ min: 1, max: 9 }), async (parts, size) => {
      const text = `${parts.join('')}\n`;
      const whole = await shown([text]);
      expect(await shown(text.match(new RegExp(`[^]{1,${size}}`, 'g')))).toBe(whole);
      expect(whole).not.toMatch(/secret|[\x00\x1b\r]/);
    }),
    runs,
  );
  expect(await shown([`10%\r90%\r\nkey ${SECRET}`])).toBe('90%\nkey ••••\n');
  expect((await shown([...Array(100).fill('x'.repeat(10_000)), '\nnext\n'])).length).toBe(4006);
});

test.each([
  [
    [
      '(EngineCore_DP0 pid=9) ERROR 01-02 03:04:05 [core.py:708]     raise ValueError(',
      '(EngineCore_DP0 pid=9) ERROR 01-02 03:04:05 [core.py:708] ValueError: No available memory for the cache blocks.',
      '(APIServer pid=1) RuntimeError: Engine core initialization failed. See root cause above.',
      'UserWarning: leaked semaphore objects',
    ],
    'ValueError: No available memory for the cache blocks.',
  ],
  [
    [
      'pydantic_core.ValidationError: 1 validation error for ModelConfig',
      '  Value error, max_model_len is too high',
    ],
    'pydantic_core.ValidationError: 1 validation error for ModelConfig Value error, max_model_len is too high',
  ],
  [['Segmentation fault', ''], 'Segmentation fault'],
])("vLLM's own error is found in its log %#", (lines, error) => {
  expect(errorIn(lines, 1, [])).toBe(`vLLM exited with code 1: ${error}`);
});
