import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { LIMITS } from '@/lib/limits';
import { readPlanFile } from './read-file';

const read = (bytes) => readPlanFile(new File([bytes], 'plan.md'));

test.for(['utf-8', 'utf-16le', 'utf-16be', 'windows-1252'])(
  '%s reads like a clean file',
  async (encoding) => {
    for (const addBOM of [true, false])
      expect(await read(iconv.encode('# Café\r\n\r\nGröße\r', encoding, { addBOM }))).toBe(
        '# Café\n\nGröße\n',
      );
  },
);

test('a file that is too large, or no text, is refused by name', async () => {
  await expect(read('x'.repeat(LIMITS.planBytes + 1))).rejects.toThrow('plan.md is over the 2 MB');
  await expect(read(new Uint8Array([80, 75, 3, 4, 0, 0]))).rejects.toThrow('plan.md is not a text file');
});
