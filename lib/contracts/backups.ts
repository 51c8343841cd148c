// Snapshots and exports, which are one kind of file, and importing them.
import { z } from 'zod';
import { defineAction, READ_ONLY } from '../action';
import { LIMITS } from '../limits';
import { name, ok, pageOf, path, timestamp } from './common';
import { onNode } from './nodes';

export const backupReason = z.enum(['manual', 'schedule', 'upgrade']);
export const backupScope = z.object({
  kind: z.enum(['everything', 'team', 'user']),
  name: z.string().nullable(),
});
export type BackupScope = z.infer<typeof backupScope>;

const backup = z.object({
  name: z.string(),
  kind: z.enum([...backupReason.options, 'export', 'uploaded']),
  scope: backupScope.shape.kind.nullable(),
  of: z.string().nullable().describe('The team or the user.'),
  filesOf: z.string().nullable().describe('The node that took it.'),
  lacksFilesOf: z.string().nullable().describe('The other nodes, whose rows it has but not their files.'),
  secrets: z
    .enum(['none', 'passphrase', 'dataFolder'])
    .describe("What it is encrypted with, if it has secrets. `dataFolder` is that folder's file `secret`."),
  bytes: z.number(),
  droverVersion: z.string().nullable(),
  problem: z.string().nullable().describe('Why this Drover cannot open it.'),
  createdAt: timestamp,
});
export type Backup = z.infer<typeof backup>;

export const backupSettings = z.object({
  folder: path.nullable().describe('It must exist. Null is `backups` in the data folder.'),
  everyHours: z
    .number()
    .int()
    .min(1)
    .max(LIMITS.backupEveryHours)
    .nullable()
    .describe('Null turns the schedule off.'),
  keepCount: z.number().int().min(1).max(LIMITS.backupKeepCount).describe('Of each kind of snapshot.'),
  keepDays: z.number().int().min(1).max(LIMITS.backupKeepDays),
});
export type BackupSettings = z.infer<typeof backupSettings>;

const backupState = backupSettings.extend({
  path: z.string().describe('The folder that is in use.'),
  sharesDisk: z.boolean().describe('It is on the same file system as the data folder.'),
  hasPassphrase: z.boolean(),
  nextAt: timestamp.nullable(),
  problem: z.string().nullable().describe('Why the last scheduled snapshot failed.'),
});
export type BackupState = z.infer<typeof backupState>;

const importConflict = z.object({
  kind: z.enum(['name', 'id', 'path']),
  what: z.string().describe('A table or a file.'),
  count: z.number(),
  examples: z.array(z.string()),
  message: z.string(),
});
export type ImportConflict = z.infer<typeof importConflict>;

const importReport = z.object({
  imported: z.boolean(),
  conflicts: z.array(importConflict),
  rows: z.record(z.string(), z.number()).describe('What is added, or would be, by table.'),
  notes: z.array(z.string()).describe('What has to be set again, put back or switched on.'),
});
export type ImportReport = z.infer<typeof importReport>;

export const BACKUP_SUFFIX = '.drover-backup';

const admin = { permission: 'server:admin' } as const;
/** Each node has its own backup folder and settings. */
const ofNode = z.object({ node: onNode });
const file = z.object({ ...ofNode.shape, name: name.regex(/^[^/\\]+$/, 'is not the name of a backup') });
const passphrase = z.string().trim().min(1).max(LIMITS.passwordMaxChars);
const newPassphrase = passphrase.min(LIMITS.passphraseMinChars);
const few = (pairs: object): boolean => Object.keys(pairs).length <= LIMITS.importChanges;
const tooMany = `can have ${LIMITS.importChanges} entries at most`;
const folder = path.regex(/^\/./, 'must be the full path of a folder');
export const moves = z.record(folder, folder).refine(few, tooMany);

export const backupActions = {
  'backups.list': defineAction({
    ...admin,
    summary: 'List the backups in the backup folder, newest first',
    method: 'GET',
    path: '/backups',
    audit: READ_ONLY,
    input: ofNode,
    output: pageOf(backup),
  }),
  'backups.create': defineAction({
    ...admin,
    summary: 'Take a snapshot of everything, or export a team or a user',
    method: 'POST',
    path: '/backups',
    audit: 'backup.created',
    input: z.object({
      team: name.optional().describe('Only this team, by name or id.'),
      user: name.optional().describe('Only this user, by name or id.'),
      passphrase: newPassphrase.optional().describe('Adds the secrets, and encrypts the file.'),
      savedPassphrase: z
        .boolean()
        .default(true)
        .describe('A snapshot of everything uses the passphrase in the settings, if there is one.'),
      asExport: z.boolean().default(false).describe('It is no snapshot, so pruning takes no notice of it.'),
      node: onNode,
    }),
    output: backup,
  }),
  'backups.download': defineAction({
    ...admin,
    summary: 'Download a backup',
    method: 'GET',
    path: '/backups/:name/download',
    audit: READ_ONLY,
    input: file,
    output: { mediaType: 'application/octet-stream' },
  }),
  'backups.upload': defineAction({
    ...admin,
    summary: 'Put a backup into the backup folder, to import it',
    method: 'POST',
    path: '/backups/upload',
    audit: 'backup.uploaded',
    upload: true,
    input: ofNode,
    output: backup,
  }),
  'backups.verify': defineAction({
    ...admin,
    summary: 'Check that a backup is whole, and that a passphrase opens it',
    method: 'POST',
    path: '/backups/:name/verify',
    audit: READ_ONLY,
    input: file.extend({ passphrase: passphrase.optional() }),
    output: ok,
  }),
  'backups.import': defineAction({
    ...admin,
    noKeys: true,
    summary: 'Add what a backup holds to this server, all or nothing',
    method: 'POST',
    path: '/backups/:name/import',
    audit: 'backup.imported',
    input: file.extend({
      passphrase: passphrase.optional(),
      dryRun: z.boolean().default(false).describe('Only tell what would be added, and the conflicts.'),
      keepExisting: z
        .boolean()
        .default(false)
        .describe("In a conflict, keep what is here and leave out the backup's."),
      renames: z
        .record(name, name)
        .refine(few, tooMany)
        .default({})
        .describe("New names for the backup's users and teams."),
      moves: moves.default({}).describe('Folders that are somewhere else on this machine.'),
    }),
    output: importReport,
  }),
  'backups.delete': defineAction({
    ...admin,
    summary: 'Delete a backup',
    method: 'DELETE',
    path: '/backups/:name',
    audit: 'backup.deleted',
    input: file,
    output: ok,
  }),
  'backups.getSettings': defineAction({
    ...admin,
    summary: 'Tell where snapshots go, when, and how long they stay',
    method: 'GET',
    path: '/backups/settings',
    audit: READ_ONLY,
    input: ofNode,
    output: backupState,
  }),
  'backups.updateSettings': defineAction({
    ...admin,
    summary: 'Set the folder, schedule, pruning or passphrase of snapshots',
    method: 'PATCH',
    path: '/backups/settings',
    audit: 'backup.settings_changed',
    input: backupSettings
      .extend({
        passphrase: newPassphrase.nullable().describe('With one, snapshots have the secrets, encrypted.'),
        node: onNode,
      })
      .partial(),
    output: backupState,
  }),
};
