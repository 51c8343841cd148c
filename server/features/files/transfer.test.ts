import { execFileSync } from 'node:child_process';
import { createHash, randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { afterAll, describe, expect, test } from 'vitest';
import { pathsIn, unpack, workspaceWith } from '@/e2e/support/files';
import { refusal, useDrover } from '@/e2e/support/suite';
import { until } from '@/e2e/support/until';
import { LIMITS } from '@/lib/limits';

const otherDisk = fs.existsSync('/dev/shm') && fs.mkdtempSync('/dev/shm/drover-');
afterAll(() => otherDisk && fs.rmSync(otherDisk, { recursive: true }));
const drover = useDrover({
  args: ['--root', '~', '--root', '..', ...(otherDisk ? ['--root', otherDisk] : [])],
});

const sha256 = (content) => createHash('sha256').update(content).digest('hex');
const drafts = () =>
  fs.existsSync(join(drover.dataDir, 'drafts')) ? pathsIn(join(drover.dataDir, 'drafts')) : [];
const part = (name) => `--edge\r\ncontent-disposition: form-data; name="files"; filename="${name}"\r\n\r\n`;

/** An upload that the test writes byte by byte. */
function startUpload(id, headers = {}) {
  const sending = request(`${drover.url}/api/v1/workspaces/${id}/files/upload`, {
    method: 'POST',
    headers: {
      authorization: `Bearer ${drover.token}`,
      'content-type': 'multipart/form-data; boundary=edge',
      ...headers,
    },
  });
  const answer = new Promise((resolve) =>
    sending.on('response', (got) => resolve(json(got))).on('error', resolve),
  );
  return { sending, answer };
}

describe('an upload', () => {
  test('stores files and folders, and reports their checksums', async () => {
    const { upload, onDisk } = await workspaceWith(drover);
    const parts = [
      ['photos/2024/a.bin', randomBytes(3_000_000)],
      ['empty', ''],
      ['"é"\n.txt', 'x'],
      ...Array.from({ length: 200 }, (_, n) => [`many/${n}`, randomBytes(n * 200)]),
    ];
    const { files } = await upload(parts, { path: 'new/place' });
    expect(files).toEqual(
      parts.map(([name, content]) => ({
        path: `new/place/${name}`,
        size: content.length,
        sha256: sha256(content),
      })),
    );
    for (const file of files) expect(sha256(fs.readFileSync(onDisk(file.path)))).toBe(file.sha256);
    expect(drafts()).toEqual([]);
  });

  test('replaces a file only when asked, and is all or nothing', async () => {
    const { upload, call, dir, read, onDisk } = await workspaceWith(drover, { run: 'old' });
    fs.chmodSync(onDisk('run'), 0o755);
    const parts = [
      ['fresh', 'a'],
      ['run', 'new'],
    ];
    expect(await call('existing', { paths: ['fresh', 'run'] })).toEqual({ paths: ['run'] });
    expect(await refusal(upload(parts))).toMatchObject({
      code: 'conflict',
      hint: expect.stringContaining('overwrite'),
    });
    for (const name of ['fresh', 'fresh/below'])
      expect((await refusal(upload([parts[0], [name, 'b']]))).message).toContain('clashes');
    expect([pathsIn(dir), read('run')]).toEqual([['run'], 'old']);
    await upload(parts, { overwrite: true });
    expect([read('run'), fs.statSync(onDisk('run')).mode & 0o777]).toEqual(['new', 0o755]);
  });

  test('does not replace a file that appears while it runs', async () => {
    const { id, write, read } = await workspaceWith(drover);
    const { sending, answer } = startUpload(id);
    sending.write(part('a') + 'x'.repeat(100));
    await until('a draft', () => drafts().length === 2);
    write('a', 'first');
    sending.end('\r\n--edge--\r\n');
    expect([(await answer).error.code, read('a')]).toEqual(['conflict', 'first']);
  });

  test('checks SHA-256 when given one', async () => {
    const { upload, dir } = await workspaceWith(drover);
    const parts = [
      ['a', '1'],
      ['b', '2'],
    ];
    const wrong = { sha256: `${sha256('1')},${sha256('3')}` };
    expect((await refusal(upload(parts, wrong))).message).toMatch(/^b arrived/);
    expect((await refusal(upload(parts, {}, wrong))).message).toMatch(/^b arrived/);
    expect((await refusal(upload(parts, { sha256: sha256('1') }))).message).toContain('1 checksum');
    expect(pathsIn(dir)).toEqual([]);
    await upload(parts, { sha256: `${sha256('1').toUpperCase()}, ${sha256('2')}` });
    expect(pathsIn(dir)).toEqual(['a', 'b']);
  });

  test.each([
    ['no form', { 'content-type': 'text/plain' }, 'x'],
    ['no boundary', { 'content-type': 'multipart/form-data' }, 'x'],
    ['an empty body', {}, ''],
    ['no file', {}, '--edge--\r\n'],
    ['another boundary', {}, 'just text'],
    ['a form cut in a file', {}, `${part('a')}whole\r\n${part('b')}half`],
    ['a form cut in a header', {}, `${part('a')}whole\r\n--edge\r\ncontent-dis`],
    ['a form cut in a field', {}, '--edge\r\ncontent-disposition: form-data; name="sha256"\r\n\r\nab'],
    ['a NUL in a name', {}, `${part('a\0')}x\r\n--edge--`],
    ['a name that is too long', {}, `${part('a'.repeat(300))}x\r\n--edge--`],
  ])('with %s is refused', async (_, headers, body) => {
    const { id, dir } = await workspaceWith(drover, {}, { git: false });
    const { sending, answer } = startUpload(id, headers);
    sending.end(body);
    expect([(await answer).error.code, pathsIn(dir), drafts()]).toEqual(['invalid_input', [], []]);
  });

  test('past a limit is refused before it ends', async () => {
    const { id, dir } = await workspaceWith(drover);
    const announced = startUpload(id, { 'content-length': LIMITS.uploadRequestBytes + 1 });
    announced.sending.flushHeaders();
    expect((await announced.answer).error.message).toContain('2 GB');
    announced.sending.destroy();

    const { sending, answer } = startUpload(id);
    const megabyte = Buffer.alloc(2 ** 20);
    sending.write(part('big'));
    for (let sent = 0; sent <= LIMITS.uploadFileBytes; sent += megabyte.length) sending.write(megabyte);
    expect((await answer).error.message).toContain('big is over 500 MB');
    sending.destroy();
    expect([pathsIn(dir), drafts()]).toEqual([[], []]);
  });

  test.each(['the client', 'the server'])('leaves nothing when %s dies', async (who) => {
    const { id, dir } = await workspaceWith(drover);
    const { sending } = startUpload(id);
    sending.write(`${part('in/whole')}done\r\n${part('in/half')}${'x'.repeat(100_000)}`);
    await until('both drafts', () => drafts().length === 3);
    if (who === 'the client') sending.destroy();
    else await drover.killServer();
    expect(pathsIn(dir)).toEqual([]);
    if (who === 'the server') await drover.serve();
    await until('the drafts to go', () => fs.readdirSync(join(drover.dataDir, 'drafts')).length === 0);
    expect(pathsIn(dir)).toEqual([]);
  });
});

describe('a download', () => {
  test.each([true, false])('has one top folder, without what is ignored (git: %s)', async (git) => {
    const big = randomBytes(2_000_001);
    const files = {
      '.gitignore': 'dist\n*.log\n',
      'dist/a': '',
      'logs/a.log': '',
      'src/a.log': '',
      'src/big': big,
      run: '',
    };
    const { download, dir, onDisk } = await workspaceWith(drover, files, { git });
    fs.mkdirSync(onDisk('empty'));
    fs.chmodSync(onDisk('run'), 0o755);
    fs.symlinkSync('far/'.repeat(40), onDisk('link'));
    const listed = async (query) => pathsIn(unpack(drover, await download(query))).join(' ');

    const all = join(unpack(drover, await download()), 'shop');
    expect(pathsIn(join(all, '..')).join(' ')).toBe(
      'shop shop/.gitignore shop/empty shop/link shop/run shop/src shop/src/big',
    );
    expect(sha256(fs.readFileSync(join(all, 'src/big')))).toBe(sha256(big));
    expect([fs.statSync(join(all, 'run')).mode & 0o100, fs.readlinkSync(join(all, 'link'))]).toEqual([
      0o100,
      'far/'.repeat(40),
    ]);
    expect(await listed({ path: 'src' })).toBe('src src/big');
    expect(await listed({ path: 'src', includeIgnored: true })).toBe('src src/a.log src/big');
    expect(await listed({ path: 'dist' })).toBe('dist dist/a');
    expect(await listed({ includeIgnored: true })).not.toContain('.git/');
    if (!git) return void expect(fs.existsSync(join(dir, '.git'))).toBe(false);
    expect(await listed({ includeGit: true })).toContain('shop/.git/HEAD');
  });

  test('follows the rules of a nested repository, and keeps tracked files', async () => {
    const files = {
      '.gitignore': 'dist',
      'dist/kept': '',
      'dist/built': '',
      'sub/.gitignore': 'x',
      'sub/x': '',
    };
    const { download, dir } = await workspaceWith(drover, files);
    drover.git(dir, 'add', '--force', 'dist/kept');
    drover.git(join(dir, 'sub'), 'init');
    expect(pathsIn(join(unpack(drover, await download()), 'shop')).join(' ')).toBe(
      '.gitignore dist dist/kept sub sub/.gitignore',
    );
  });

  test('never gives a browser something to run', async () => {
    const { id } = await workspaceWith(drover, { 'a.html': '<script></script>', 'é.svg': '<svg/>' });
    const get = async (route, path) =>
      Object.fromEntries((await drover.api.open(route, { id, path })).headers);
    const inert = {
      'content-disposition': expect.stringMatching(/^attachment/),
      'content-security-policy': expect.stringMatching(/default-src 'none'.*sandbox$/),
      'x-content-type-options': 'nosniff',
    };
    expect(await get('files.download', 'a.html')).toMatchObject({
      ...inert,
      'content-type': 'application/octet-stream',
    });
    expect(await get('files.image', 'é.svg')).toMatchObject({ ...inert, 'content-type': 'image/svg+xml' });
    expect((await refusal(get('files.image', 'a.html'))).code).toBe('invalid_input');
  });
});

test.runIf(otherDisk)('a workspace on another disk than the data folder works the same', async () => {
  const { call, upload, dir, read, onDisk } = await workspaceWith(drover, {}, { parent: otherDisk });
  await upload([['in/a', 'one']]);
  fs.chmodSync(onDisk('in/a'), 0o700);
  fs.symlinkSync('a', onDisk('in/link'));
  execFileSync('mkfifo', [join(dir, 'in/pipe')]);
  await call('save', { path: 'in/a', text: 'two', version: (await call('read', { path: 'in/a' })).version });
  const deleted = await call('delete', { path: 'in' });
  expect(pathsIn(dir)).toEqual([]);
  await call('restore', deleted);
  expect([pathsIn(dir), drafts()]).toEqual([['in', 'in/a', 'in/link'], []]);
  expect([read('in/link'), fs.statSync(onDisk('in/a')).mode & 0o777]).toEqual(['two', 0o700]);
});

test("a project that holds the data folder does not give away Drover's secrets", async () => {
  const id = (await drover.api.call('projects.create', { path: drover.dir })).mainWorkspaceId;
  const call = (verb, input) => drover.api.call(`files.${verb}`, { id, ...input });
  for (const verb of ['read', 'download', 'delete'])
    expect((await refusal(call(verb, { path: 'data/cli-token' }))).code).toBe('forbidden');
  const query = fs.readFileSync(join(drover.dataDir, 'cli-token'), 'utf8').trim();
  drover.write('copy', query);
  expect((await call('search', { query, glob: '**' })).matches).toMatchObject([{ path: 'home/copy' }]);
  const input = Buffer.from(await (await drover.api.open('files.download', { id })).arrayBuffer());
  const listed = execFileSync('tar', ['-tzf', '-'], { input, encoding: 'utf8' });
  expect([listed.includes('/home/copy'), listed.includes('/data/')]).toEqual([true, false]);
});
