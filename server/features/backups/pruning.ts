// Which snapshots have had their time.
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { backupReason, type BackupSettings } from '@/lib/contracts/backups';
import { list } from './folder';

const DAY_MS = 86_400_000;

/** Each kind is counted apart, and its newest always stays. Gives the names of those that went. */
export async function prune(
  dir: string,
  origin: string,
  { keepCount, keepDays }: BackupSettings,
): Promise<string[]> {
  const own = (await list(dir)).filter((backup) => backup.origin === origin);
  const doomed = backupReason.options.flatMap((reason) =>
    own
      .filter(({ kind }) => kind === reason)
      .filter(
        ({ createdAt }, index) =>
          index > 0 && (index >= keepCount || Date.now() - Date.parse(createdAt) > keepDays * DAY_MS),
      ),
  );
  for (const { name } of doomed) await rm(join(dir, name), { force: true });
  return doomed.map(({ name }) => name);
}
