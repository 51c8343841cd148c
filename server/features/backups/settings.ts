// The settings are files, not rows, since a snapshot must be possible before the database is up to date.
import { readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { type BackupSettings, backupSettings } from '@/lib/contracts/backups';
import { DroverError, messageOf } from '@/lib/errors';
import type { DataPaths } from '../../platform/config';
import { parseInput } from '../../platform/errors';
import { decodeText, writePrivateFile } from '../../platform/files';
import { PASSPHRASE_FILE, SETTINGS_FILE } from './files/areas';
import { unlessGone } from './files/pack';

export const DEFAULT_FOLDER = 'backups';
const DEFAULTS: BackupSettings = { folder: null, everyHours: null, keepCount: 14, keepDays: 30 };

export async function readSettings({ dir }: DataPaths): Promise<BackupSettings> {
  const path = join(dir, SETTINGS_FILE);
  const bytes = await readFile(path).catch(unlessGone);
  try {
    const saved = bytes && parseInput(backupSettings.partial(), JSON.parse(decodeText(bytes, path)));
    return { ...DEFAULTS, ...saved };
  } catch (error) {
    throw new DroverError(
      'invalid_config',
      `${path} cannot be read: ${messageOf(error)}`,
      'Mend it, or delete it and set up backups again.',
    );
  }
}

export function writeSettings({ dir }: DataPaths, settings: BackupSettings): Promise<void> {
  return writePrivateFile(join(dir, SETTINGS_FILE), `${JSON.stringify(settings, null, 2)}\n`);
}

export async function readPassphrase({ dir }: DataPaths): Promise<string | undefined> {
  const path = join(dir, PASSPHRASE_FILE);
  const bytes = await readFile(path).catch(unlessGone);
  return (bytes && decodeText(bytes, path).trim()) || undefined;
}

export function writePassphrase({ dir }: DataPaths, passphrase: string | null): Promise<void> {
  const path = join(dir, PASSPHRASE_FILE);
  return passphrase === null ? rm(path, { force: true }) : writePrivateFile(path, passphrase);
}
