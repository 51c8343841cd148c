import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ODD_NAMES, pathsIn, unpack, workspaceWith } from '@/e2e/support/files';
import { addUser, refusal, useDrover } from '@/e2e/support/suite';
import { LIMITS } from '@/lib/limits';
import { nameToBytes } from '../../platform/file-names';

const drover = useDrover();
const paths = (items) => items.map(({ path }) => path);
const codeOf = async (call) => (await refusal(call)).code;

describe.each([true, false])('with git: %s', (git) => {
  const files = {
    '.gitignore': 'dist/\n*.log\n',
    'a10.txt': 'needle',
    'a2.txt': '',
    'run.log': 'needle',
    'dist/out.js': 'needle',
    'src/cart-total.ts': 'one\r\n  é🐑 Needles(1)\r\n',
    'src/debug.log': '',
  };

  test('the tree lists one folder, and marks what is ignored', async () => {
    const { call } = await workspaceWith(drover, files, { git });
    const list = async (path) =>
      (await call('list', { path })).entries.map(({ path, ignored }) => (ignored ? `(${path})` : path));
    expect(await list()).toEqual(['(dist)', 'src', '.gitignore', 'a2.txt', 'a10.txt', '(run.log)']);
    expect(await list('src/')).toEqual(['src/cart-total.ts', '(src/debug.log)']);
    expect(await list('dist')).toEqual(['(dist/out.js)']);
  });

  test('files are found by name and by text, but not ignored ones', async () => {
    const { call } = await workspaceWith(drover, files, { git });
    expect((await call('find', { query: 'total' })).files).toEqual([
      { path: 'src/cart-total.ts', matched: [9, 10, 11, 12, 13] },
    ]);
    expect(paths((await call('find')).files)).toEqual([
      '.gitignore',
      'a10.txt',
      'a2.txt',
      'src/cart-total.ts',
    ]);
    const search = async (input) => paths((await call('search', { query: 'needle', ...input })).matches);
    expect(await search()).toEqual(['a10.txt', 'src/cart-total.ts']);
    expect(await search({ includeIgnored: true, glob: '*.{js,log}, !run.*' })).toEqual(['dist/out.js']);
    expect(await search({ matchCase: true })).toEqual(['a10.txt']);
    expect(await search({ wholeWord: true })).toEqual(['a10.txt']);
    expect(await search({ glob: '*.none' })).toEqual([]);
    expect(await search({ query: 'repositoryformatversion', glob: '**', includeIgnored: true })).toEqual([]);
    expect(await search({ query: '^one$', regex: true })).toEqual(['src/cart-total.ts']);
    expect((await call('search', { query: 's(1' })).matches).toEqual([
      { path: 'src/cart-total.ts', line: 2, column: 13, before: '  é🐑 Needle', match: 's(1', after: ')' },
    ]);
  });
});

test('a tracked file is not marked as ignored, and a nested repository has its own rules', async () => {
  const files = {
    '.gitignore': '*.log\n',
    'kept.log': '',
    'sub/.gitignore': 'x\n',
    'sub/x': '',
    'sub/y.log': '',
  };
  const { call, dir } = await workspaceWith(drover, files);
  drover.git(dir, 'add', '--force', 'kept.log');
  drover.git(join(dir, 'sub'), 'init');
  const ignored = async (path) =>
    paths((await call('list', { path })).entries.filter((each) => each.ignored));
  expect([await ignored(), await ignored('sub')]).toEqual([[], ['sub/x']]);
});

test('a search names a bad pattern, stops at its limit, and reads other encodings', async () => {
  const { call } = await workspaceWith(drover, {
    many: '--flag\n'.repeat(LIMITS.searchMatches + 1),
    utf16: Buffer.from('\ufeffcafé menu', 'utf16le'),
    legacy: Buffer.from('café menu', 'latin1'),
  });
  expect((await refusal(call('search', { query: 'a(', regex: true }))).message).toMatch(/unclosed group/);
  expect((await refusal(call('search', { query: 'a', glob: '[' }))).message).toMatch(/glob/);
  const { matches, truncated } = await call('search', { query: '--flag' });
  expect([matches.length, truncated]).toEqual([LIMITS.searchMatches, true]);
  expect((await call('search', { query: 'menu' })).matches).toMatchObject([
    { before: 'café ' },
    { before: 'café ' },
  ]);
});

describe('the editor', () => {
  const utf16 = (text) => Buffer.from(text, 'utf16le');
  test.each([
    ['utf-8', false, 'lf', (text) => Buffer.from(text)],
    ['utf-8', true, 'crlf', (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`)],
    ['utf-8', false, 'cr', (text) => Buffer.from(text.replaceAll('\n', '\r'))],
    ['utf-8', false, 'mixed', (text) => Buffer.from(text.replace(/(one|two)\n/g, '$1\r\n'))],
    ['utf-16le', true, 'lf', (text) => utf16(`\ufeff${text}`)],
    ['utf-16le', false, 'lf', utf16],
    ['utf-16be', true, 'lf', (text) => utf16(`\ufeff${text}`).swap16()],
    ['windows-1252', false, 'lf', (text) => Buffer.from(text, 'latin1')],
  ])('keeps %s, BOM %s, %s and the mode', async (encoding, bom, lineEnd, bytesOf) => {
    const { call, onDisk } = await workspaceWith(drover, { a: bytesOf('one\ncafé\nend') }, { git: false });
    fs.chmodSync(onDisk('a'), 0o750);
    const file = await call('read', { path: 'a' });
    expect(file).toMatchObject({ text: 'one\ncafé\nend', encoding, bom, lineEnd });
    const saved = await call('save', { path: 'a', version: file.version, text: 'one\ntwo\ncafé\nthé' });
    expect(fs.readFileSync(onDisk('a'))).toEqual(bytesOf('one\ntwo\ncafé\nthé'));
    expect(fs.statSync(onDisk('a')).mode & 0o777).toBe(0o750);
    expect(await call('read', { path: 'a' })).toMatchObject(saved);
  });

  test('reads another code page on request, and names a character that does not fit', async () => {
    const { call, read } = await workspaceWith(drover, { a: Buffer.of(0xe4, 0xe0, 0x0a) });
    const { text, version, encoding } = await call('read', { path: 'a', encoding: 'windows-1251' });
    expect(text).toBe('да\n');
    const edit = { path: 'a', version, encoding, text: 'да\n🐑' };
    expect((await refusal(call('save', edit))).message).toBe(
      'a, line 2: windows-1251 text cannot hold 🐑 (U+1F411).',
    );
    await call('save', { ...edit, toUtf8: true });
    expect(read('a')).toBe('да\n🐑');
  });

  test('reads UTF-8 with a stray byte as UTF-8, and keeps that byte', async () => {
    const bytesOf = (text) => Buffer.concat([Buffer.from(text), Buffer.of(0xe9)]);
    const { call, onDisk } = await workspaceWith(drover, { a: bytesOf('crème café ') });
    const { text, version, ...format } = await call('read', { path: 'a' });
    expect({ text, ...format }).toMatchObject({
      text: 'crème café \uf7e9',
      encoding: 'utf-8',
      hasStrayBytes: true,
    });
    const saved = await call('save', { path: 'a', version, text: `🐑${text}` });
    expect(fs.readFileSync(onDisk('a'))).toEqual(bytesOf('🐑crème café '));
    expect((await call('save', { path: 'a', version: saved.version, text: 'é' })).hasStrayBytes).toBe(false);
  });

  test('never overwrites a newer file', async () => {
    const { call, read, write, onDisk } = await workspaceWith(drover, { a: 'old' });
    const { version } = await call('read', { path: 'a' });
    const save = (text, from = version) => call('save', { path: 'a', text, version: from });
    const outcomes = await Promise.allSettled(['x', 'y', 'z'].map((text) => save(text)));
    expect(outcomes.map(({ reason }) => reason?.code).sort()).toEqual(['conflict', 'conflict', undefined]);
    write('a', 'new');
    expect([await codeOf(save('mine')), await codeOf(save('mine', null)), read('a')]).toEqual([
      'conflict',
      'conflict',
      'new',
    ]);
    fs.rmSync(onDisk('a'));
    expect((await refusal(save('mine'))).message).toContain('deleted');
    await save('mine', null);
    expect(read('a')).toBe('mine');
  });

  test('leaves binary and huge files alone', async () => {
    const files = { binary: Buffer.of(1, 0, 2, 0, 0, 0), large: 'x'.repeat(LIMITS.editorBytes + 1) };
    const { call } = await workspaceWith(drover, files);
    for (const path of ['binary', 'large']) {
      const { kind, version } = await call('read', { path });
      expect([kind, await codeOf(call('save', { path, version, text: '' }))]).toEqual([
        path,
        'invalid_input',
      ]);
    }
  });
});

test('create, rename and undo never replace anything, and each leaves an event', async () => {
  const { id, call, dir, read, write } = await workspaceWith(drover, { 'old/a': 'kept' });
  await call('create', { path: 'x/y', kind: 'folder' });
  await call('create', { path: 'x/b' });
  expect(await codeOf(call('create', { path: 'old/a' }))).toBe('conflict');
  expect(await codeOf(call('create', { path: 'old/a/b/c' }))).toBe('conflict');
  expect(await codeOf(call('rename', { path: 'x/b', to: 'old/a' }))).toBe('conflict');
  expect(await codeOf(call('rename', { path: 'old', to: 'old/in' }))).toBe('invalid_input');
  await call('rename', { path: 'old', to: 'deep/new' });
  const { trashId } = await call('delete', { path: 'deep' });
  expect(pathsIn(dir)).toEqual(['x', 'x/b', 'x/y']);

  const other = await workspaceWith(drover);
  expect(await codeOf(other.call('restore', { trashId }))).toBe('not_found');
  write('deep', 'in the way');
  expect(await codeOf(call('restore', { trashId }))).toBe('conflict');
  expect(await call('delete', { path: 'deep', forGood: true })).toEqual({ trashId: null });
  await call('restore', { trashId });
  expect(read('deep/new/a')).toBe('kept');

  const { items } = await drover.api.call('events.list', { include: 'file.*' });
  const events = items.filter(({ data }) => data.workspaceId === id).reverse();
  expect(events.map(({ type, data }) => `${type} ${data.path}`)).toEqual([
    'file.created x/y',
    'file.created x/b',
    'file.renamed deep/new',
    'file.deleted deep',
    'file.deleted deep',
    'file.restored deep',
  ]);
});

test('the trash is bounded: the oldest go first, and what cannot fit is not deleted', async () => {
  const { call, dir, onDisk } = await workspaceWith(drover, { first: '', second: '', huge: '' });
  const shares = { first: 0.75, second: 0.75, huge: 1.25 };
  for (const [path, share] of Object.entries(shares))
    fs.truncateSync(onDisk(path), LIMITS.trashBytes * share);
  const first = await call('delete', { path: 'first' });
  const second = await call('delete', { path: 'second' });
  expect(await codeOf(call('delete', { path: 'huge' }))).toBe('too_large');
  expect(await codeOf(call('restore', first))).toBe('not_found');
  await call('restore', second);
  expect(pathsIn(dir)).toEqual(['huge', 'second']);
});

test.each(ODD_NAMES)('the name %j works everywhere', async (name) => {
  const { call, upload, download, read } = await workspaceWith(drover, { '.gitignore': '*.log' });
  const path = `${name}/${name}`;
  await upload(
    [
      ['a', 'sent'],
      ['b', ''],
    ],
    {},
    { paths: JSON.stringify([path, `${path}.log`]) },
  );
  await call('save', { path, text: 'saved', version: (await call('read', { path })).version });
  expect((await call('list', { path: name })).entries).toMatchObject([
    { name, path, ignored: false },
    { ignored: true },
  ]);
  expect(paths((await call('find')).files)).toContain(path);
  expect(paths((await call('search', { query: 'saved' })).matches)).toEqual([path]);
  await call('rename', { path, to: 'plain' });
  await call('rename', { path: 'plain', to: path });
  await call('restore', await call('delete', { path: name }));
  expect([read(path), String(await download({ path }))]).toEqual(['saved', 'saved']);
  const unpacked = unpack(drover, await download({ path: name }));
  expect(fs.readdirSync(nameToBytes(join(unpacked, name)), 'buffer')).toEqual([nameToBytes(name)]);
  expect(fs.readFileSync(nameToBytes(join(unpacked, path)), 'utf8')).toBe('saved');
});

describe('bounds', () => {
  const writes = ({ call, upload }, path) => [
    () => call('save', { path, text: 'x', version: null }),
    () => call('create', { path }),
    () => call('create', { path, kind: 'folder' }),
    () => call('rename', { path: 'a', to: path }),
    () => upload([[path, 'x']], { overwrite: true }),
    () => upload([['x', 'x']], { path }),
  ];

  test('no path leaves the workspace', async () => {
    const workspace = await workspaceWith(drover, { a: '', '../out/secret': 'hidden' });
    const { call, download, dir, onDisk } = workspace;
    const outside = join(dir, '../out');
    const links = { folder: outside, file: '../out/secret', dangling: '../out/new', loop: 'loop' };
    for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, onDisk(name));

    const through = [
      '../out/secret',
      'x/../../out/new',
      `${outside}/secret`,
      'folder/secret',
      'folder/x/y',
      'dangling/x',
    ];
    for (const path of [...through, ...Object.keys(links)]) {
      const reads = [() => call('read', { path }), () => call('list', { path }), () => download({ path })];
      const moves = [() => call('delete', { path }), () => call('rename', { path, to: 'b' })];
      for (const attempt of [...reads, ...writes(workspace, path), ...(through.includes(path) ? moves : [])])
        expect(await codeOf(attempt()), `${path}: ${attempt}`).toMatch(/forbidden|invalid_input|conflict/);
    }
    expect((await call('search', { query: 'hidden' })).matches).toEqual([]);
    expect(fs.readlinkSync(join(unpack(drover, await download()), 'shop/folder'))).toBe(outside);
    await call('delete', { path: 'folder', forGood: true });
    expect(await codeOf(call('delete', { path: './' }))).toBe('invalid_input');
    expect([pathsIn(outside), workspace.read('../out/secret')]).toEqual([['secret'], 'hidden']);
  });

  test('a link within the workspace is followed, and stays a link', async () => {
    const { call, onDisk, read } = await workspaceWith(drover, { 'AGENTS.md': 'old' });
    fs.symlinkSync('AGENTS.md', onDisk('link'));
    await call('save', {
      path: 'link',
      text: 'new',
      version: (await call('read', { path: 'link' })).version,
    });
    expect(read('AGENTS.md')).toBe('new');
    expect((await call('list')).entries[1]).toMatchObject({ kind: 'file', isLink: true });
  });

  test('nothing writes into .git', async () => {
    const workspace = await workspaceWith(drover, { a: '' });
    fs.symlinkSync('.git', workspace.onDisk('alias'));
    for (const path of ['.git/hooks/x', '.GIT/x', 'sub/.Git', 'alias/x', '.g\u200cit/x', '.git./x'])
      for (const attempt of writes(workspace, path)) expect(await codeOf(attempt()), path).toBe('forbidden');
    expect(await codeOf(workspace.call('delete', { path: '.git' }))).toBe('forbidden');
    expect(await codeOf(workspace.call('rename', { path: 'alias/HEAD', to: 'b' }))).toBe('forbidden');
  });

  test('a pipe never hangs a request', async () => {
    const { call, upload, download, dir } = await workspaceWith(drover, { a: 'text' });
    execFileSync('mkfifo', [join(dir, 'pipe.png')]);
    const path = 'pipe.png';
    for (const verb of ['read', 'image', 'download', 'list', 'save'])
      expect(await codeOf(call(verb, { path, ...(verb === 'save' && { text: '', version: '' }) }))).toBe(
        'invalid_input',
      );
    expect(await codeOf(upload([[path, 'x']], { overwrite: true }))).toBe('conflict');
    expect((await call('list')).entries[1]).toMatchObject({ path, kind: 'other' });
    expect(paths((await call('search', { query: 'text' })).matches)).toEqual(['a']);
    expect(pathsIn(unpack(drover, await download()))).toEqual(['shop', 'shop/a']);
  });

  test("a viewer does not see another user's files, and cannot write", async () => {
    const { id } = await workspaceWith(drover, { a: '' });
    const { api } = await addUser(drover, 'guest', 'viewer');
    expect(await codeOf(api.call('files.read', { id, path: 'a' }))).toBe('not_found');
    expect(await codeOf(api.call('files.delete', { id, path: 'a' }))).toBe('forbidden');
  });
});
