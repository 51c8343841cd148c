// What `drover restore` and `move-database` ask of the server's code, and the mark of a restore that has not finished.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { BackupScope } from '@/lib/contracts/backups';
import { DroverError } from '@/lib/errors';
import type { Config, DataPaths } from './config';

export const RESTORING = '.drover-restoring';

export interface RestoreWish extends Pick<Config, 'paths' | 'databaseUrl'> {
  file: string;
  passphrase: string | undefined;
  moves: Record<string, string>;
  paused: boolean;
  filesOnly: boolean;
}

export interface MoveWish {
  paths: DataPaths;
  databaseUrl: string;
}

export interface Restored {
  dataDir: string;
  createdAt: string;
  scope: BackupScope;
  notes: string[];
}

export type LoadRestorer = () => Promise<{
  restoreBackup(wish: RestoreWish): Promise<Restored>;
  moveDatabase(wish: MoveWish): Promise<void>;
}>;

export function requireNotRestoring({ dir }: DataPaths): void {
  if (!existsSync(join(dir, RESTORING))) return;
  throw new DroverError(
    'conflict',
    `A restore into ${dir} has not finished.`,
    'Wait for it, or if it was cut short, run `drover restore` again.',
  );
}
