// Stops merges and pushes while a release is prepared.
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Drover } from 'drover/extension';
import { z } from 'zod';

export default async function freeze(drover: Drover): Promise<void> {
  const file = join(drover.dataDir, 'reason');
  let reason = await readFile(file, 'utf8').catch(() => '');

  drover.addAction('start', {
    summary: 'Stop merges and pushes',
    permission: 'projects:write',
    input: z.object({ reason: z.string().min(1).describe('What those who try are told.') }),
    async run(input) {
      await writeFile(file, (reason = input.reason));
      await drover.emit('started', { text: `The code is frozen: ${reason}` });
      return { reason };
    },
  });

  drover.addAction('end', {
    summary: 'Allow merges and pushes again',
    permission: 'projects:write',
    async run() {
      if (!reason) throw drover.error('The code is not frozen.');
      await writeFile(file, (reason = ''));
      await drover.emit('ended', { text: 'The freeze is over' });
    },
  });

  drover.veto(['git.merge', 'git.push', 'tasks.approve'], () => {
    if (reason) return `The code is frozen: ${reason}`;
  });

  drover.on('session.created', async ({ sessionId: id }) => {
    if (!reason || !id) return;
    const { tags } = await drover.call('sessions.get', { id });
    await drover.call('sessions.update', { id, tags: [...tags, 'frozen'] });
  });
}
