import { existsSync, readFileSync, symlinkSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { isAlive } from '@/e2e/support/drover';
import { MCP_SERVER, skillText, startRemote } from '@/e2e/support/kit';
import { inDatabase, refusal, useDrover } from '@/e2e/support/suite';
import { until } from '@/e2e/support/until';

const KEY = 'key-4f9a1c77';
const drover = useDrover({ env: { PGAPPNAME: 'the server' } }, (drover) =>
  drover.write('.bashrc', `export FROM_SHELL=${KEY}\n`),
);
const { call } = drover.api;
const save = (name, server) => call('mcpServers.save', { name, server });
const shell = (script, env = {}) => ({ transport: 'stdio', command: 'sh', args: ['-c', script], env });
const listed = async (name, projectId?) =>
  (await call('mcpServers.list', { projectId })).items.find((item) => item.name === name);
const paste = (json) => call('mcpServers.paste', {}, { body: JSON.stringify({ mcpServers: json }) });
const outcomes = ({ items }) => Object.fromEntries(items.map(({ name, outcome }) => [name, outcome]));
const inHome = (name) =>
  existsSync(join(drover.home, name)) ? readFileSync(join(drover.home, name), 'utf8') : '';

async function check(server, input = {}) {
  await save('probe', server);
  return call('mcpServers.check', { name: 'probe', ...input });
}

let remote;
beforeAll(async () => void (remote = await startRemote(KEY)));
afterAll(() => remote.close());
const at = (path, transport = 'http', key = KEY) => ({
  transport,
  url: remote.url + path,
  headers: { Authorization: `Bearer ${key}` },
});

describe('a local server', () => {
  test("lists its tools, gets the login environment and not the server's, and leaves nothing running", async () => {
    const script = `env > env.txt; sleep 600 & echo $! $$ > pids; echo Starting; exec node ${MCP_SERVER}`;
    expect(await check(shell(script, { KEY: 'a ${FROM_SHELL} ${UNSET:-b} $${c}' }))).toMatchObject({
      outcome: 'ok',
      message: 'It has 2 tools.',
    });
    expect(inHome('env.txt')).toContain(`KEY=a ${KEY} b \${c}\n`);
    expect(inHome('env.txt')).not.toMatch(/^(DROVER_|PGAPPNAME)/m);
    await expect.poll(() => inHome('pids').split(' ').map(Number).map(isAlive)).toEqual([false, false]);
    const { items } = await call('tools.list', {});
    expect(items.map(({ name }) => name)).toEqual([
      'read',
      'bash',
      'edit',
      'write',
      'probe/look-up',
      'probe/drop',
    ]);
  });

  test.each([
    ['commandNotFound', 'no-such-program was not found', { transport: 'stdio', command: 'no-such-program' }],
    ['notMcp', 'not MCP: Usage: tool', shell('echo Usage: tool')],
    ['misconfigured', 'It needs UNSET', shell('true', { KEY: '${UNSET}' })],
    [
      'failed',
      'with an error: No licence',
      shell(`read a; echo '{"jsonrpc":"2.0","id":0,"error":{"code":1,"message":"No licence"}}'`),
    ],
  ])('%s', async (outcome, message, server) => {
    expect(await check(server)).toMatchObject({ outcome, message: expect.stringContaining(message) });
  });

  test('that exits shows its last stderr, without the key', async () => {
    const result = await check(shell('printf "\\033[31mBad key $KEY\\033[0m\\n" >&2; exit 3', { KEY }));
    expect(result).toMatchObject({ outcome: 'exited', output: 'Bad key ••••' });
    expect(result.message).toContain('exited with code 3');
    expect((await listed('probe')).check).toEqual(result);
  });

  test('that hangs is given up on, and is killed when the caller hangs up', async () => {
    expect((await check(shell('exec sleep 600'), { timeoutSeconds: 0.1 })).outcome).toBe('timedOut');
    await save('probe', shell('trap "" TERM; echo $$ > stubborn; sleep 600'));
    const caller = new AbortController();
    const refused = refusal(call('mcpServers.check', { name: 'probe' }, { signal: caller.signal }));
    const pid = Number(await until('it to start', () => inHome('stubborn')));
    caller.abort();
    await refused;
    await expect.poll(() => isAlive(pid)).toBe(false);
  });
});

describe('a remote server', () => {
  test.each([
    ['ok', '2 tools', '/mcp', 'http'],
    ['ok', '2 tools', '/sse', 'sse'],
    ['unauthorized', '(401)', '/mcp', 'http', 'wrong'],
    ['unauthorized', '(401)', '/sse', 'sse', 'wrong'],
    ['notMcp', 'status 200, text/html', '/page', 'http'],
    ['notMcp', 'status 200, text/html', '/page', 'sse'],
    ['notMcp', 'status 405', '/sse', 'http'],
  ])('%s: %s at %s over %s', async (outcome, message, ...where) => {
    expect(await check(at(...where))).toMatchObject({ outcome, message: expect.stringContaining(message) });
  });

  test.each(['http', 'sse'])('that is silent or refuses, over %s', async (transport) => {
    expect((await check(at('/silent', transport), { timeoutSeconds: 0.1 })).outcome).toBe('timedOut');
    const gone = await startRemote(KEY);
    gone.close();
    expect((await check({ transport, url: gone.url })).message).toContain('refused the connection');
  });
});

test('a secret is kept through an edit, and shows in no answer, event or row', async () => {
  await paste({ docs: { url: `${remote.url}/old`, headers: { Authorization: `Bearer ${KEY}` } } });
  await save('docs', { ...at('/mcp'), headers: { Authorization: null } });
  expect((await call('mcpServers.check', { name: 'docs' })).outcome).toBe('ok');
  const exported = await (await drover.api.open('mcpServers.export', { name: 'docs' })).json();
  expect(exported.mcpServers).toEqual({
    docs: { type: 'http', url: `${remote.url}/mcp`, headers: { Authorization: '${MCP_DOCS_AUTHORIZATION}' } },
  });
  const rows = await inDatabase(drover, (sql) => sql`select * from kit_items`);
  const everything = JSON.stringify([
    await listed('docs'),
    await call('events.list', {}),
    rows,
    drover.output,
  ]);
  expect(everything).toContain('Authorization');
  expect(everything).not.toContain(KEY);
});

test('pasting keeps ours, and a mistake adds nothing', async () => {
  expect((await refusal(paste({ good: { command: 'a' }, bad: { args: [] } }))).message).toContain(
    '"bad" has neither',
  );
  expect(await listed('good')).toBeUndefined();
  expect(
    outcomes(await paste({ DOCS: { command: 'a' }, 'my db': { command: 'b', disabled: true } })),
  ).toEqual({ DOCS: 'kept', 'my-db': 'added' });
  expect(await listed('my-db')).toMatchObject({ enabled: false, command: 'b' });
  expect((await refusal(save('my_db', shell('true')))).code).toBe('conflict');
});

describe("other agents' settings", () => {
  const offer = () => call('kit.listImportable', { asOffer: true });

  test('a file that cannot be read is named, without its content', async () => {
    expect(await offer()).toEqual({ items: [], problems: [] });
    drover.write('.claude.json', `{\n"key": ${KEY}}`);
    const { problems } = await offer();
    expect(problems.map(({ message }) => message)).toEqual([
      '~/.claude.json, line 2: this is not JSON (invalid symbol).',
    ]);
  });

  test('are copied and left as they were, ours win, and the offer ends', async () => {
    const shop = await drover.project('shop');
    const files = {
      '.claude.json': JSON.stringify({
        mcpServers: {
          docs: { command: 'theirs' },
          wiki: { type: 'sse', ...at('/sse', 'sse', '${FROM_SHELL}') },
        },
        projects: {
          [shop.path]: { mcpServers: { till: { command: 'till' } } },
          '/elsewhere': { mcpServers: { x: { command: 'x' } } },
        },
      }),
      '.config/opencode/opencode.jsonc': `\ufeff{ // mine\r\n "mcp": {
        "byenv": { "type": "remote", "url": "${remote.url}/mcp", "headers": { "Authorization": "Bearer {env:FROM_SHELL}" } },
        "byfile": { "type": "remote", "url": "${remote.url}/mcp", "headers": { "Authorization": "Bearer {file:./key}" }, },
        "broken": { "type": "local" }, "theirs": { "enabled": true } } }`,
      '.config/opencode/key': `${KEY}\n`,
      '.config/opencode/skills/csv/SKILL.md': skillText('csv'),
      'shared/pdf/SKILL.md': skillText('pdf'),
    };
    for (const [path, text] of Object.entries(files)) drover.write(path, text);
    mkdirSync(join(drover.home, '.claude/skills'), { recursive: true });
    symlinkSync('../../shared/pdf', join(drover.home, '.claude/skills/pdf'));

    const found = await offer();
    expect(JSON.stringify(found)).not.toContain(KEY);
    const added = found.items.filter(({ outcome }) => outcome === 'added');
    expect(added.map(({ name }) => name)).toEqual(['wiki', 'till', 'pdf', 'byenv', 'byfile', 'csv']);
    expect(outcomes(found)).toMatchObject({ docs: 'kept', broken: 'refused' });
    await call('kit.import', {
      only: [...added.map(({ kind, name }) => `${kind}:${name}`), 'mcpServer:docs'].join(),
    });

    for (const name of ['docs', 'wiki', 'byenv', 'byfile'])
      expect([name, (await call('mcpServers.check', { name })).outcome]).toEqual([name, 'ok']);
    expect([(await listed('till')).enabled, (await listed('till', shop.id)).enabled]).toEqual([false, true]);
    expect((await call('skills.readFile', { name: 'pdf' })).text).toBe(skillText('pdf'));
    for (const [path, text] of Object.entries(files)) expect(inHome(path)).toBe(text);
    expect((await offer()).items).toEqual([]);
    expect(outcomes(await call('kit.listImportable', {}))).toMatchObject({ wiki: 'kept', csv: 'kept' });
  });
});
