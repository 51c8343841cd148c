// The snapshot before a migration.
import { join } from 'node:path';
import { DroverError } from '@/lib/errors';
import type { Config } from '../../platform/config';
import { explain } from '../../platform/errors';
import { readSecret } from '../../platform/secrets';
import type { Passphrase } from './archive/lock';
import { folderOf } from './folder';
import { readPassphrase, readSettings } from './settings';
import { takeBackup } from './take';

async function take(config: Config): Promise<void> {
  const { paths } = config;
  const saved = await readPassphrase(paths);
  // The way back must have the secrets. Locked like this, it tells nobody more than the data folder would.
  const passphrase: Passphrase = saved
    ? { text: saved, with: 'passphrase' }
    : { text: await readSecret(paths.secret), with: 'dataFolder' };
  console.log('Taking a snapshot before the database is upgraded…');
  const { name } = await takeBackup(config, { reason: 'upgrade', passphrase });
  console.log(`It is ${join(folderOf(paths, await readSettings(paths)), name)}.`);
}

export async function snapshotBeforeUpgrade(config: Config): Promise<void> {
  if (!config.upgradeBackup) return;
  await take(config).catch((error: unknown) => {
    const { code, message, hint = '' } = explain(error);
    throw new DroverError(
      code,
      `The database was not upgraded, since no snapshot could be taken first. ${message}`,
      `${hint} The settings are in ${join(config.paths.dir, 'backups.json')}. To upgrade without a snapshot, pass --upgrade-backup off.`.trim(),
    );
  });
}
