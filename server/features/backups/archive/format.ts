// Format 1 of a backup, which every later release must open. docs/backup.md describes it.
import { createHash } from 'node:crypto';
import { z } from 'zod';
import { backupReason, backupScope } from '@/lib/contracts/backups';
import { DroverError } from '@/lib/errors';

export const FORMAT = 1;
export const MAGIC = 'drover-backup';
export const HEADER_BYTES = 16 * 1024;
export const DIGEST_BYTES = 32;
/** How much of a table or a file goes into a block. Only a longer row makes a larger one. */
export const BLOCK_BYTES = 256 * 1024;

export const header = z.object({
  createdAt: z.iso.datetime(),
  droverVersion: z.string(),
  /** The time stamp of the last migration that its database had. */
  schema: z.number().int(),
  /** Stands for the data folder, so that no Drover prunes another's snapshots. */
  origin: z.string(),
  reason: backupReason,
  scope: backupScope,
  /** Whose files it has. `others` names the nodes whose files it lacks. Absent from one that is older than nodes. */
  node: z
    .object({ id: z.string(), name: z.string(), folderId: z.string(), others: z.string().nullable() })
    .optional(),
  lock: z
    .object({ with: z.enum(['passphrase', 'dataFolder']), salt: z.string(), check: z.string() })
    .nullable(),
});
export type Header = z.infer<typeof header>;

export const entry = z.discriminatedUnion('type', [
  /** Its bytes are the secret that its sealed values open with. */
  z.object({ type: z.literal('secret') }),
  /** Whole lines in the text format of Postgres's COPY. */
  z.object({ type: z.literal('rows'), table: z.string(), columns: z.array(z.string()) }),
  z.object({ type: z.literal('sequence'), table: z.string(), column: z.string(), last: z.string() }),
  z.object({ type: z.literal('folder'), path: z.string() }),
  z.object({ type: z.literal('file'), path: z.string(), mode: z.number().int(), changedMs: z.number() }),
  /** The next bytes of the file before it. */
  z.object({ type: z.literal('more') }),
  z.object({ type: z.literal('link'), path: z.string(), target: z.string() }),
  z.object({ type: z.literal('end') }),
]);
export type Entry = z.infer<typeof entry>;

export interface Block {
  entry: Entry;
  bytes?: Buffer;
}

export function digestOf(...parts: Uint8Array[]): Buffer {
  return parts.reduce((hash, part) => hash.update(part), createHash('sha256')).digest();
}

export function damaged(cause: string): DroverError {
  return new DroverError(
    'invalid_input',
    `This backup is damaged: ${cause}.`,
    'Nothing was changed. Copy it again, or use another one.',
  );
}

export function fromNewerDrover(): DroverError {
  return new DroverError(
    'invalid_input',
    'This backup was made by a newer Drover.',
    'Upgrade this one, and try again.',
  );
}

export function parsed<Schema extends z.ZodType>(schema: Schema, json: Buffer): z.output<Schema> {
  try {
    return schema.parse(JSON.parse(json.toString()));
  } catch {
    throw damaged('a part of it makes no sense');
  }
}
