// A workspace's files, as a test reaches them: on disk and through the API.
import { execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { nameToBytes } from '../../server/platform/file-names';
import type { Drover } from './drover';

/** Each is a name that git allows. The last two are bytes that are not UTF-8. */
export const ODD_NAMES = [
  'new\nline',
  '"quoted" \'too\'',
  '--help',
  '*[a-z]?',
  ':(top)magic',
  'back\\slash\\\\',
  '100%22 + #?&',
  ' space ',
  '..dots',
  '日本語 🐑'.repeat(12),
  'caf\uf7e9',
  '\uf7ff\uf7fe',
];

export function pathsIn(dir: string) {
  return readdirSync(dir, { recursive: true, encoding: 'utf8' })
    .filter((path) => !/^\.git(\/|$)/.test(path))
    .sort();
}

/** Unpacks with the system's tar, and gives the folder. */
export function unpack(drover: Drover, archive: Buffer) {
  const dir = mkdtempSync(join(drover.dir, 'unpacked-'));
  execFileSync('tar', ['-xzf', '-', '-C', dir], { input: archive });
  return dir;
}

/** A new project whose files are not committed. */
export async function workspaceWith(
  drover: Drover,
  files: Record<string, string | Buffer> = {},
  { git = true, parent = drover.home } = {},
) {
  const dir = join(parent, randomUUID(), 'shop');
  mkdirSync(dir, { recursive: true });
  if (git) drover.git(dir, 'init');
  const onDisk = (path: string) => nameToBytes(join(dir, path));
  function write(path: string, content: string | Buffer) {
    mkdirSync(onDisk(dirname(path)), { recursive: true });
    writeFileSync(onDisk(path), content);
  }
  for (const [path, content] of Object.entries(files)) write(path, content);
  const id = (await drover.api.call('projects.create', { path: dir })).mainWorkspaceId;
  const call = (verb: string, input = {}, options?) =>
    drover.api.call(`files.${verb}`, { id, ...input }, options);

  return {
    id,
    dir,
    onDisk,
    write,
    call,
    read: (path: string) => readFileSync(onDisk(path), 'utf8'),
    upload(parts: [name: string, content: string | Buffer][], query = {}, fields = {}) {
      const body = new FormData();
      for (const [name, value] of Object.entries(fields)) body.append(name, value);
      for (const [name, content] of parts) body.append('files', new Blob([content]), name);
      return call('upload', query, { body });
    },
    async download(query = {}) {
      return Buffer.from(await (await drover.api.open('files.download', { id, ...query })).arrayBuffer());
    },
  };
}
