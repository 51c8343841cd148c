// How a backup is spoken of.
import type { Backup } from '@/lib/contracts/backups';

const SECRETS: Record<Backup['secrets'], string> = {
  none: 'without secrets',
  passphrase: 'with secrets, encrypted',
  dataFolder: 'encrypted with its data folder’s secret',
};

export function timeOf(time: string): string {
  return new Date(time).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
}

export function contentsOf({ scope, of, secrets, lacksFilesOf }: Backup): string {
  const lacks = lacksFilesOf ? `, without the files on ${lacksFilesOf}` : '';
  return `${of ? `The ${scope} ${of}` : 'Everything'}, ${SECRETS[secrets]}${lacks}`;
}
