// The files of a workspace. Every path is relative to the workspace, with `/` between its names.
import { z } from 'zod';
import { defineAction, READ_ONLY } from '../action';
import { ENCODINGS } from '../file-types';
import { LIMITS } from '../limits';
import { flag, id, path, text } from './common';

const fileEntry = z.object({
  name: z.string(),
  path: z.string(),
  kind: z
    .enum(['file', 'folder', 'other'])
    .describe('`other` cannot be opened: a pipe, a device, or a link that leads nowhere or outside.'),
  isLink: z.boolean(),
  ignored: z.boolean(),
});
export type FileEntry = z.infer<typeof fileEntry>;

const encoding = z.enum(ENCODINGS);

const textFormat = z.object({
  encoding,
  bom: z.boolean(),
  hasStrayBytes: z
    .boolean()
    .optional()
    .describe('Bytes that are not UTF-8 are in the text as U+F780 to U+F7FF, and are saved as they were.'),
  lineEnd: z.enum(['lf', 'crlf', 'cr', 'mixed']),
});
export type TextFormat = z.infer<typeof textFormat>;

const fileFacts = z.object({
  path: z.string(),
  size: z.number(),
  version: z.string().describe('Changes when the content does.'),
});

const savedText = fileFacts.extend(textFormat.shape);
const textFile = savedText.extend({
  kind: z.literal('text'),
  text: z.string().describe('With LF line ends and no byte-order mark.'),
});
export type TextFile = z.infer<typeof textFile>;

const searchMatch = z.object({
  path: z.string(),
  line: z.number().describe('From 1.'),
  column: z.number().describe('From 1, in UTF-16 units.'),
  before: z.string(),
  match: z.string(),
  after: z.string(),
});
export type SearchMatch = z.infer<typeof searchMatch>;

const folder = path.default('.').describe('The default is the top of the workspace.');
const query = text.min(1, 'must not be empty').max(LIMITS.searchChars);
const place = z.object({ path: z.string() });
const read = { method: 'GET', permission: 'files:read', audit: READ_ONLY } as const;
const write = { method: 'POST', permission: 'files:write' } as const;

export const fileActions = {
  'files.list': defineAction({
    ...read,
    summary: 'List what is in one folder, folders first',
    path: '/workspaces/:id/files',
    input: z.object({ id, path: folder }),
    output: z.object({ entries: z.array(fileEntry), truncated: z.boolean() }),
  }),
  'files.find': defineAction({
    ...read,
    summary: 'Find files by a few letters of their path, best match first',
    path: '/workspaces/:id/files/find',
    input: z.object({ id, query: query.optional() }),
    output: z.object({
      files: z.array(place.extend({ matched: z.array(z.number()).describe('Positions in the path.') })),
      truncated: z.boolean(),
    }),
  }),
  'files.search': defineAction({
    ...read,
    summary: 'Search the text of files',
    path: '/workspaces/:id/files/search',
    input: z.object({
      id,
      query,
      regex: flag.default(false),
      matchCase: flag.default(false),
      wholeWord: flag.default(false),
      glob: query.optional().describe('Such as `*.ts, !*.test.ts`.'),
      includeIgnored: flag.default(false),
    }),
    output: z.object({ matches: z.array(searchMatch), truncated: z.boolean() }),
  }),
  'files.read': defineAction({
    ...read,
    summary: 'Read a file as text',
    path: '/workspaces/:id/files/content',
    input: z.object({
      id,
      path,
      encoding: encoding.optional().describe('For a file that is not Unicode. The default is windows-1252.'),
    }),
    output: z.discriminatedUnion('kind', [textFile, fileFacts.extend({ kind: z.enum(['binary', 'large']) })]),
  }),
  'files.save': defineAction({
    ...write,
    summary: 'Save text, keeping the encoding, line ends and mode of the file',
    method: 'PUT',
    path: '/workspaces/:id/files/content',
    audit: 'file.saved',
    input: z.object({
      id,
      path,
      text: z.string(),
      version: z.string().max(100).nullable().describe('The version that was read. Null makes a new file.'),
      encoding: encoding.optional().describe('The encoding that it was read in.'),
      toUtf8: z.boolean().default(false).describe('Convert the file.'),
    }),
    output: savedText,
  }),
  'files.create': defineAction({
    ...write,
    summary: 'Make an empty file or a folder, and the folders above it',
    path: '/workspaces/:id/files',
    audit: 'file.created',
    input: z.object({ id, path, kind: z.enum(['file', 'folder']).default('file') }),
    output: place,
  }),
  'files.rename': defineAction({
    ...write,
    summary: 'Rename or move a file or a folder; nothing is replaced',
    path: '/workspaces/:id/files/rename',
    audit: 'file.renamed',
    input: z.object({ id, path, to: path }),
    output: place,
  }),
  'files.delete': defineAction({
    ...write,
    summary: 'Move a file or a folder to the trash',
    method: 'DELETE',
    path: '/workspaces/:id/files',
    audit: 'file.deleted',
    input: z.object({ id, path, forGood: flag.default(false).describe('Skip the trash.') }),
    output: z.object({ trashId: id.nullable() }),
  }),
  'files.restore': defineAction({
    ...write,
    summary: 'Undo a delete',
    path: '/workspaces/:id/files/restore',
    audit: 'file.restored',
    input: z.object({ id, trashId: id }),
    output: place,
  }),
  'files.existing': defineAction({
    ...read,
    summary: 'Say which of these paths an upload would replace',
    method: 'POST',
    path: '/workspaces/:id/files/existing',
    input: z.object({ id, paths: z.array(path).max(LIMITS.uploadFiles) }),
    output: z.object({ paths: z.array(z.string()) }),
  }),
  'files.upload': defineAction({
    ...write,
    summary: 'Upload files into a folder, all or none; a file name may hold folders',
    path: '/workspaces/:id/files/upload',
    audit: 'file.uploaded',
    upload: 'multipart',
    input: z.object({
      id,
      path: folder,
      overwrite: flag.default(false),
      sha256: text
        .optional()
        .describe('One for each file, in order, separated by commas. It may also be a field of the form.'),
    }),
    output: z.object({ files: z.array(place.extend({ size: z.number(), sha256: z.string() })) }),
  }),
  'files.download': defineAction({
    ...read,
    summary: 'Download a file, or a folder as tar.gz',
    path: '/workspaces/:id/files/download',
    input: z.object({
      id,
      path: folder,
      includeIgnored: flag.default(false),
      includeGit: flag.default(false),
    }),
    output: { mediaType: 'application/octet-stream' },
  }),
  'files.image': defineAction({
    ...read,
    summary: 'Get an image with its media type, for an img element',
    path: '/workspaces/:id/files/image',
    input: z.object({ id, path, version: text.max(100).optional().describe('Makes a browser ask again.') }),
    output: { mediaType: 'image/*' },
  }),
};
