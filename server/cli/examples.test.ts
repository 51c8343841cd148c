import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { pagesWithExamples, PROJECT_FILES, runExamples, scriptOf } from '@/e2e/support/examples';
import { startModel } from '@/e2e/support/model';
import { useDrover } from '@/e2e/support/suite';

let model;
const drover = useDrover({}, async (drover) => {
  model = await startModel(drover);
  model.on({ predicate: () => true }, { content: 'It is a shop.' });
  symlinkSync(drover.command[1], join(drover.bin, 'drover'));
  symlinkSync(drover.dataDir, join(drover.home, '.drover'));
  drover.repository('code/shop', PROJECT_FILES);
});
afterAll(() => model.stop());

test.concurrent.each(pagesWithExamples())('the examples of $page work', ({ page, script }) =>
  runExamples(drover, page, script),
);

test('a failing command and a broken promise are both caught, but not in a block marked skip', async () => {
  const page = (block) => scriptOf(`Text\n\`\`\`sh skip\nfalse\n\`\`\`\n\`\`\`sh\n${block}\n\`\`\`\n`);
  await expect(runExamples(drover, 'a.md', page('drover lss | cat'))).rejects.toThrow(
    'a.md, line 6, has failed',
  );
  await expect(runExamples(drover, 'b.md', page('echo 1 # → 2'))).rejects.toThrow('promises "2"');
});
