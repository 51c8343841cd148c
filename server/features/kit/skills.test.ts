import {
  chmodSync,
  existsSync,
  readdirSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { unzipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { linkTo, skillText, zipOf } from '@/e2e/support/kit';
import { addUser, inDatabase, refusal, useDrover } from '@/e2e/support/suite';

const drover = useDrover();
const { call, open } = drover.api;
const upload = (files, input = {}) =>
  call('kit.upload', input, { body: Buffer.isBuffer(files) ? files : zipOf(files) });
const outcomes = ({ items }) => Object.fromEntries(items.map(({ name, outcome }) => [name, outcome]));
const skills = async (input = {}) => (await call('skills.list', input)).items;
const read = async (name, path?) => (await call('skills.readFile', { name, path })).text;
const shelf = () => join(drover.dataDir, 'skills');
const state = async () => [await skills(), existsSync(shelf()) ? readdirSync(shelf()) : []];

describe('from git', () => {
  let url;
  const commit = (files) => {
    for (const [path, text] of Object.entries(files)) drover.write(join('collection', path), text);
    drover.git(url, 'add', '--all');
    drover.git(url, 'commit', '--message', 'More');
  };

  test('skills and templates are installed, and nothing of the repository runs', async () => {
    const ran = join(drover.home, 'ran');
    url = drover.repository('collection', {
      'README.md': '# Skills',
      'skills/pdf/SKILL.md': skillText('pdf'),
      'skills/pdf/run.sh': `touch ${ran}`,
      'skills/pdf/examples/SKILL.md': 'Only an example',
      '.claude/skills/pdf/SKILL.md': skillText('pdf', 'A copy.'),
      'skills/csv/skill.md': skillText('csv'),
      'prompts/Review.md': 'Review $1',
    });
    chmodSync(join(url, 'skills/pdf/run.sh'), 0o755);
    symlinkSync('run.sh', join(url, 'skills/pdf/start.sh'));
    commit({ '.gitattributes': '* filter=run\n' });
    drover.git(url, 'tag', 'v1');
    drover.git(url, 'config', '--global', 'filter.run.smudge', `touch ${ran}`);

    const all = { csv: 'added', pdf: 'added', review: 'added' };
    expect(outcomes(await call('kit.install', { url, dryRun: true }))).toEqual(all);
    expect(await state()).toEqual([[], []]);
    expect(outcomes(await call('kit.install', { url }))).toEqual(all);
    expect(existsSync(ran)).toBe(false);

    const { folder, files } = await call('skills.get', { name: 'pdf' });
    expect(files.map(({ path }) => path)).toEqual(['examples/SKILL.md', 'run.sh', 'SKILL.md', 'start.sh']);
    expect(statSync(join(folder, 'start.sh')).mode & 0o100).toBeTruthy();
    expect([await read('pdf'), await read('csv')]).toEqual([skillText('pdf'), skillText('csv')]);
    expect((await refusal(read('pdf', '../../../secret'))).code).toBe('not_found');
  });

  test('installing again updates, and a ref and a folder choose what', async () => {
    commit({ 'skills/pdf/SKILL.md': skillText('pdf', 'Newer.') });
    expect(outcomes(await call('kit.install', { url }))).toEqual({
      csv: 'unchanged',
      pdf: 'updated',
      review: 'unchanged',
    });
    expect(await read('pdf')).toContain('Newer.');
    const commitId = drover.git(url, 'rev-parse', 'v1');
    expect(outcomes(await call('kit.install', { url, ref: 'v1', folder: '/skills/pdf/' }))).toEqual({
      pdf: 'updated',
    });
    expect((await skills())[1]).toMatchObject({
      description: 'Does pdf.',
      source: { label: url, ref: 'v1', folder: 'skills/pdf', commit: commitId },
    });
  });

  test('a failed install changes nothing, and says why', async () => {
    commit({ 'skills/new/SKILL.md': skillText('new'), 'skills/bad/SKILL.md': '---\nname: bad\n---\nGo' });
    const before = await state();
    for (const [input, why] of [
      [{}, 'skills/bad/SKILL.md has no description'],
      [{ ref: 'v9' }, 'has no branch, tag or commit v9'],
      [{ ref: '--upload-pack=true' }, 'is not a ref'],
      [{ folder: 'nope' }, 'has no folder nope'],
      [{ folder: '../x' }, 'leaves its folder'],
      [{ only: 'skill:nope' }, 'skill:nope was not found'],
      [{ url: '--upload-pack=true' }, 'cannot start with a dash'],
      [{ url: 'ext::true' }, 'not allowed'],
      [{ url: `${url}-gone` }, 'does not appear to be a git repository'],
    ])
      expect((await refusal(call('kit.install', { url, ...input }))).message).toContain(why);
    expect(await state()).toEqual(before);
    expect(outcomes(await call('kit.install', { url, only: 'skill:new' }))).toEqual({ new: 'added' });
  });

  test('what was edited here is replaced only by force', async () => {
    await call('prompts.save', { name: 'review', text: 'Mine' });
    const input = { url, only: 'prompt:review' };
    expect((await refusal(call('kit.install', input))).code).toBe('would_lose_work');
    expect((await call('prompts.get', { name: 'review' })).text).toBe('Mine');
    await call('kit.install', { ...input, force: true });
    expect((await call('prompts.get', { name: 'review' })).text).toBe('Review $1');
  });
});

describe('from a file', () => {
  const good = { 'x/SKILL.md': skillText('x') };
  const many = (count) => Object.fromEntries(Array.from({ length: count }, (_, at) => [`x/${at}`, '']));

  test('zips as Windows and macOS make them, and a lone Markdown file', async () => {
    const files = {
      'Tools\\Win Tool\\SKILL.md': Buffer.from(
        `\ufeff${skillText('Win Tool').replaceAll('\n', '\r\n')}`,
        'utf16le',
      ),
      '__MACOSX/Tools/._SKILL.md': 'junk',
    };
    expect((await upload(files)).items).toMatchObject([
      { name: 'win-tool', problems: [{ level: 'warning' }] },
    ]);
    expect(await read('win-tool')).toBe(skillText('Win Tool'));
    expect(outcomes(await upload(Buffer.from('Fix $1'), { fileName: 'Fix It.MD' }))).toEqual({
      'fix-it': 'added',
    });
  });

  test.each([
    ['leaves its folder', () => ({ ...good, 'x/../../evil': '' })],
    ['leaves its folder', () => ({ ...good, '/evil': '' })],
    ['the link key, which leaves its folder', () => ({ ...good, 'x/key': linkTo('../../secret') })],
    ['the link a, which leaves its folder', () => ({ ...good, 'x/a': linkTo('b'), 'x/b': linkTo('/etc') })],
    ['leads to no file', () => ({ ...good, 'x/a': linkTo('a') })],
    ['two things that would both be', () => ({ ...good, 'x/a': '', 'x/A/b': '' })],
    ['more than 2,000 files', () => ({ ...good, ...many(2000) })],
    ['more than 16 deep', () => ({ ...good, [`x/${'a/'.repeat(17)}b`]: '' })],
    ['more than 50 MB', () => ({ ...good, 'x/zeros': new Uint8Array(51 * 2 ** 20) })],
    ['no skill and no prompt template', () => ({ 'README.md': 'Hello' })],
    ['is not a zip', () => Buffer.from('Hello')],
    ['damaged or cut short', () => zipOf(good).subarray(0, 80)],
  ])('is refused: %s', async (why, files) => {
    const before = await state();
    expect((await refusal(upload(files()))).message).toContain(why);
    expect(await state()).toEqual(before);
  });

  test('a file that cannot be written takes the others back', async () => {
    const before = await state();
    const files = { 'a/SKILL.md': skillText('a'), ...good, [`x/${'n'.repeat(300)}`]: '' };
    expect((await refusal(upload(files))).message).toContain('too long');
    expect(await state()).toEqual(before);
  });

  test("an export installs the same for another user, who had none of the first one's", async () => {
    await call('prompts.save', { name: 'Größe', text: '---\nA', description: 'B: c', argumentHint: '[d]' });
    const zip = async (api, input = {}) =>
      Buffer.from(await (await api.open('kit.export', input)).arrayBuffer());
    const { api } = await addUser(drover, 'other', 'member');
    expect((await api.call('skills.list', {})).items).toEqual([]);
    await api.call('kit.upload', {}, { body: await zip({ open }) });
    expect(unzipSync(await zip(api))).toEqual(unzipSync(await zip({ open })));
    expect(Object.keys(unzipSync(await zip(api)))).toContain('prompts/größe.md');
    expect(Object.keys(unzipSync(await zip(api, { only: 'skill:csv' })))).toEqual(['csv/SKILL.md']);
  });
});

describe('afterwards', () => {
  const csv = { kind: 'skill', name: 'csv' };
  const switchOf = async (projectId?) => {
    const { enabled, overridden } = (await skills({ projectId })).find(({ name }) => name === 'csv');
    return [enabled, overridden];
  };

  test("a project's switch wins over the default, and comes back with Undo", async () => {
    const [shop, blog] = [await drover.project('shop'), await drover.project('blog')];
    await call('kit.switch', { ...csv, enabled: false });
    await call('kit.switch', { ...csv, projectId: shop.id, enabled: true });
    await call('kit.delete', csv);
    expect((await refusal(read('csv'))).code).toBe('not_found');
    await call('kit.restore', csv);
    expect([await switchOf(), await switchOf(shop.id), await switchOf(blog.id)]).toEqual([
      [false, false],
      [true, true],
      [false, false],
    ]);
    await call('kit.switch', { ...csv, projectId: shop.id, enabled: null });
    expect(await switchOf(shop.id)).toEqual([false, false]);
    const { items } = await call('events.list', { include: 'kit.switched' });
    expect(items[0].data).toEqual({ kind: 'skill', items: ['csv'], enabled: false, name: 'shop' });

    await call('kit.delete', csv);
    await upload({ 'SKILL.md': skillText('csv') });
    expect(await switchOf()).toEqual([true, false]);
  });

  test('a skill that was damaged on disk says so, and installing again mends it', async () => {
    const { folder } = await call('skills.get', { name: 'csv' });
    writeFileSync(join(folder, 'SKILL.md'), 'Oops');
    expect((await call('skills.get', { name: 'csv' })).problems[0].message).toBe(
      'SKILL.md has no front matter.',
    );
    rmSync(folder, { recursive: true });
    expect((await skills())[0].problems[0].message).toContain('is gone');
    expect(outcomes(await upload({ 'SKILL.md': skillText('csv') }))).toEqual({ csv: 'updated' });
  });

  test('a day later, what was deleted is gone and the rest stays', async () => {
    const folderOf = async (name) => (await call('skills.get', { name })).folder;
    const [gone, restored] = [await folderOf('new'), await folderOf('pdf')];
    for (const name of ['new', 'pdf']) await call('kit.delete', { kind: 'skill', name });
    await call('kit.restore', { kind: 'skill', name: 'pdf' });
    await inDatabase(
      drover,
      (sql) => sql`update kit_items set deleted_at = deleted_at - interval '25 hours'`,
    );
    for (const folder of [gone, restored]) utimesSync(join(dirname(folder), '.retired'), 1, 1);
    await drover.killServer();
    await drover.serve();
    await expect.poll(() => existsSync(gone)).toBe(false);
    expect(await read('pdf')).toBe(skillText('pdf'));
    expect((await refusal(call('kit.restore', { kind: 'skill', name: 'new' }))).code).toBe('not_found');
  });

  test('a viewer changes nothing, and a name is not taken twice', async () => {
    const { api } = await addUser(drover, 'reader', 'viewer');
    expect((await refusal(api.call('prompts.save', { name: 'a', text: 'b' }))).code).toBe('forbidden');
    expect((await refusal(call('prompts.save', { name: 'REVIEW', text: 'b', create: true }))).code).toBe(
      'conflict',
    );
  });
});
