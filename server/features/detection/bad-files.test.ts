import { execFileSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { serviceName } from '@/lib/contracts/service-definition';
import { LIMITS } from '@/lib/limits';
import { detectServices } from '.';
import { Names } from './names';
import { quote, readScript } from './shell';
import { detectIn, folderWith, linesFor } from './testing/folder';

const ASTRO = '{\n  "scripts": { "dev": "astro dev" }\n}\n';
const PROJECT = {
  'package.json': ASTRO,
  'pnpm-workspace.yaml': 'packages:\n  - crates/*\n',
  'api/Procfile': 'web: ./serve\nworker: ./work\n',
  'backend/main.py': 'from flask import Flask\napp = Flask(__name__)\n',
  'crates/a/Cargo.toml': '[package]\nname = "a"\n',
  'crates/a/src/main.rs': 'TcpListener::bind(var("PORT"))\n',
  'compose.yaml': 'services:\n  db:\n    ports:\n      - ${DB_PORT}:5432\n',
};

test.each([
  ['a BOM', (text) => `\ufeff${text}`],
  ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['big-endian UTF-16 with no BOM', (text) => Buffer.from(text, 'utf16le').swap16()],
])('files with %s read like clean ones', async (_title, save) => {
  const clean = await detectIn(PROJECT);
  expect(clean.guesses).toHaveLength(6);
  const saved = Object.entries(PROJECT).map(([path, text]) => [path, save(text)]);
  expect(await detectIn(Object.fromEntries(saved))).toEqual(clean);
});

test('names in another letter case are found, and used as they are spelt', async () => {
  expect(
    await linesFor({ 'Manage.py': 'DJANGO_SETTINGS_MODULE', 'UV.lock': '', 'Api/procfile': 'WEB: ./serve' }),
  ).toEqual(['web: uv run python3 Manage.py runserver 127.0.0.1:$PORT', 'api in Api: ./serve']);
  const [{ doubt }] = (await detectIn({ 'Package.JSON': ASTRO })).guesses;
  const ignoresCase = process.platform === 'darwin';
  expect(doubt).toEqual(ignoresCase ? null : expect.stringContaining('renamed to package.json'));
});

test.each(
  [
    [
      'package.json',
      '{\n  "name": "a",\n}',
      'package.json, line 3: this is not valid JSON: "}" is not expected',
    ],
    ['package.json', '{\n  "a": 1,\n  "b": nope\n}', 'package.json, line 3: this is not valid JSON'],
    ['package.json', '{\n<<<<<<< HEAD\n}', 'package.json, line 2: this is not valid JSON: "<"'],
    ['package.json', '{}\n\n}', 'package.json, line 3: this is not valid JSON'],
    ['package.json', '{\n  "a": 1\n', 'package.json, line 2: this is not valid JSON: it ends too early'],
    ['package.json', '', 'package.json, line 1: this is not valid JSON: it ends too early'],
    ['package.json', 'null', 'package.json, line 1: this must be a JSON object'],
    ['package.json', '{ "scripts": ["vite"] }', 'package.json: "scripts" must be an object'],
    ['package.json', Buffer.from('{\n"a": "caf\xe9"}', 'latin1'), 'package.json, line 2: this is not UTF-8'],
    ['package.json', ' '.repeat(LIMITS.detectedFileBytes + 1), 'package.json is larger than 1 MB'],
    ['package.json', `{${' '.repeat(200_000)}`, 'package.json is not valid JSON'],
    ['compose.yaml', '#'.repeat(200_000), 'compose.yaml is larger than 100 KB'],
    ['package.json/a', '', 'package.json is not an ordinary file'],
    ['apps/shop/package.json', '{,}', 'apps/shop/package.json, line 1'],
    ['Cargo.toml', '[package]\nname = ', 'Cargo.toml, line 2'],
    ['compose.yaml', 'services:\n\tdb: 1', 'compose.yaml, line 2'],
    ['compose.yaml', 'services: *missing', 'compose.yaml: Unresolved alias'],
    ['Procfile', '\njust words', 'Procfile, line 2: this is not a name and a command'],
    ['Procfile', `web: ${'a'.repeat(LIMITS.serviceCommandChars + 1)}`, 'Procfile: web cannot be a service'],
  ].map(([file, content, message]) => ({ file, content, message })),
)('a bad file is named, and the rest is found: $message', async ({ file, content, message }) => {
  const { guesses, problems } = await detectIn({ [file]: content, 'frontend/package.json': ASTRO });
  expect(problems).toEqual([
    { message: expect.stringContaining(message), hint: expect.stringMatching(/\w/) },
  ]);
  expect(guesses.map(({ name }) => name)).toEqual(['frontend']);
});

test('links are followed to files inside only, and a pipe is not waited for', async () => {
  const outside = folderWith({ 'package.json': ASTRO, 'web/package.json': ASTRO });
  const dir = folderWith({ 'real.json': ASTRO, 'client/a': '', 'ui/package.json': { workspaces: [] } });
  symlinkSync(join(outside, 'package.json'), join(dir, 'package.json'));
  symlinkSync(outside, join(dir, 'apps'));
  symlinkSync(outside, join(dir, 'frontend'));
  symlinkSync('../real.json', join(dir, 'client/package.json'));
  symlinkSync('compose.yaml', join(dir, 'compose.yaml'));
  execFileSync('mkfifo', [join(dir, 'Procfile')]);

  const { guesses, problems } = await detectServices(dir);
  expect(guesses.map(({ name }) => name)).toEqual(['client']);
  expect(problems.map(({ message }) => message)).toEqual([
    'package.json is a link that leads out of the workspace, so it was not read.',
    'Procfile is not an ordinary file, so it was not read.',
    'compose.yaml cannot be read (ELOOP).',
  ]);
});

test('a member of a monorepo cannot be outside it', async () => {
  const dir = folderWith({
    'repo/package.json': { workspaces: ['../*', '../web'] },
    'web/package.json': ASTRO,
  });
  const nothing = { guesses: [], ports: [], problems: [] };
  expect(await detectServices(join(dir, 'repo'))).toEqual(nothing);
  expect(await detectServices(join(dir, 'gone'))).toEqual(nothing);
});

test.each([
  ['ports', LIMITS.portsPerWorkspace, (n) => `s${n}: ./serve $PORT`],
  ['services', LIMITS.services, (n) => `s${n}: ./work`],
])('no more is guessed than a workspace has %s', async (_title, limit, line) => {
  const Procfile = Array.from({ length: limit + 1 }, (_, n) => line(n)).join('\n');
  const { guesses, problems } = await detectIn({ Procfile });
  expect(guesses).toHaveLength(limit);
  expect(problems[0].message).toContain('left out 1');
});

test('a huge folder is searched in part, and says so', async () => {
  const many = Array.from({ length: LIMITS.detectedFolders }, (_, n) => [`f${n}/a`, '']);
  const { guesses, problems } = await detectIn({
    ...Object.fromEntries(many),
    'web/package.json': ASTRO,
    'z/package.json': ASTRO,
  });
  expect(guesses.map(({ name }) => name)).toEqual(['web']);
  expect(problems[0].message).toContain('too large');
});

test("a folder's name stays one word of the command", async () => {
  const name = "$(echo a); it's {web.port}";
  const { guesses } = await detectIn({ 'go.mod': '', [`cmd/${name}/main.go`]: 'package main' });
  const { command } = guesses[0].definition;
  expect(command).not.toContain('{web.port}');
  expect(execFileSync('sh', ['-c', `go() { printf '[%s]' "$@"; }; ${command}`]).toString()).toBe(
    `[run][./cmd/${name}]`,
  );
});

const awkward = fc.string({
  unit: fc.constantFrom(...'aZ1-_ \'"\\$`{}();&|*#~=\né', 'drover'),
  maxLength: 50,
});

test('any quoted word comes through sh unchanged', () => {
  const words = fc.sample(awkward, { seed: 31, numRuns: 300 });
  const printed = execFileSync('sh', ['-c', `printf '%s\\0' ${words.map(quote).join(' ')}`]).toString();
  expect(printed.split('\0').slice(0, -1)).toEqual(words);
});

test('what is quoted in a script never counts as a command', () => {
  const property = fc.property(awkward, (word) => {
    const { commands, parallel, takesArguments } = readScript(`a ${quote(word)} && b ${quote(word)}`);
    expect([commands.map((one) => one[0]), parallel, takesArguments]).toEqual([['a', 'b'], false, true]);
  });
  fc.assert(property, { seed: 32 });
});

test('names are valid, and differ as variables', () => {
  const property = fc.property(fc.array(awkward), (wishes) => {
    const names = new Names();
    const given = [...wishes, ...wishes].map((wish) => serviceName.parse(names.take([wish])));
    const variables = given.map((name) => `${name.toUpperCase().replaceAll('-', '_')}_PORT`);
    expect(new Set(variables).size).toBe(given.length);
    expect(variables.filter((one) => one.startsWith('DROVER_'))).toEqual([]);
  });
  fc.assert(property, { seed: 33 });
});
