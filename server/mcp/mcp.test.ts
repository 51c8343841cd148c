import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { useChats } from '@/e2e/support/chats';
import { overHttp, overStdio } from '@/e2e/support/mcp';
import { toolCall } from '@/e2e/support/script';
import { addUser, refusal } from '@/e2e/support/suite';
import { sessionWithToken } from '@/e2e/support/tokens';
import { until } from '@/e2e/support/until';
import { LIMITS } from '@/lib/limits';
import { SKILL_TEXT } from './skill';

const { drover, call, script, start, handle } = useChats();
const NEWEST = { versionNegotiation: { mode: { pin: '2026-07-28' } } };

function asSession(transport, { token, workspaceId }) {
  if (transport !== 'stdio') return overHttp(drover, token, transport === 'HTTP 2026' ? NEWEST : {});
  const { DROVER_DATA_DIR: _, ...env } = drover.env;
  const own = { DROVER_URL: drover.url, DROVER_TOKEN: token, DROVER_WORKSPACE_ID: workspaceId };
  return overStdio(drover, { env: { ...env, ...own } });
}

test('a supervisor starts three workers in their own workspaces, asks each and waits for all', async () => {
  const project = await drover.project('crew');
  await call('projects.setPolicy', { id: project.id, approvalPolicy: 'never' });
  const supervisor = await sessionWithToken(drover, { workspaceId: project.mainWorkspaceId });
  const { use } = await asSession('HTTP', supervisor);
  const names = ['ash', 'birch', 'cedar'];
  const each = (act) => Promise.all(names.map(act));

  const workers = await each((name) => {
    const prompt = script.on(
      `Plant the ${name}`,
      toolCall('write', { path: `${name}.txt`, content: `${name}\n` }),
      `The ${name} is in.`,
    );
    return use('start_session', { kind: 'chat', name, prompt, tags: ['crew'], newWorkspace: true });
  });
  expect(workers.map(({ branch, parentId }) => [branch, parentId])).toEqual(
    names.map((name) => [expect.stringContaining(name), supervisor.id]),
  );

  const waited = await use('wait_for_sessions', { tag: 'crew' });
  expect(waited.outcome).toBe('done');
  for (const name of names)
    expect(waited.items.find((item) => item.name === name)).toMatchObject({
      reason: 'idle',
      lastOutput: expect.stringContaining(`The ${name} is in.`),
    });

  const answers = await each((name, at) =>
    use('ask_session', { to: name, text: script.on(`How tall is the ${name}?`, `${at + 1} feet`) }),
  );
  expect(answers.map(({ reply }) => [reply.from.name, reply.text])).toEqual([
    ['ash', '1 feet'],
    ['birch', '2 feet'],
    ['cedar', '3 feet'],
  ]);

  const changes = await each((_, at) => use('list_changes', { workspace: workers[at].branch }));
  expect(changes.map(({ items }) => items.map(({ path }) => path))).toEqual([
    ['ash.txt'],
    ['birch.txt'],
    ['cedar.txt'],
  ]);
  expect((await use('get_diff', { workspace: workers[0].branch, path: 'ash.txt' })).diff).toBe(
    '@@ -0,0 +1,1 @@\n+ash',
  );

  await use('kill_session', { tag: 'crew' });
  expect((await use('list_sessions', { status: 'running' })).items.map(({ id }) => id)).toEqual([
    supervisor.id,
  ]);
  const audit = await call('events.list', { actor: supervisor.id, include: 'session.killed' });
  expect(audit.items).toHaveLength(3);
});

describe('the tools', () => {
  test('are at most 30, each described and annotated, and small enough for every request to a model', async () => {
    const { client } = await overHttp(drover);
    const { tools } = await client.listTools();
    expect(tools.length).toBeLessThanOrEqual(30);
    expect(
      tools.filter(({ description, annotations }) => !description || annotations.readOnlyHint === undefined),
    ).toEqual([]);
    expect(JSON.stringify(tools).length).toBeLessThan(25_000);
    expect(JSON.stringify(tools)).not.toContain('"pattern":"');
    const { properties } = tools.find(({ name }) => name === 'wait_for_sessions').inputSchema;
    expect(properties).toMatchObject({ mode: { enum: ['all', 'any'] }, timeoutSeconds: { default: 50 } });
    expect(client.getInstructions().length).toBeLessThanOrEqual(2048);
    for (const [named] of SKILL_TEXT.matchAll(/\b[a-z]+_[a-z_]+/g))
      expect(tools.map(({ name }) => name)).toContain(named);
  });

  test('drive a program, in the project of the current folder', async () => {
    const { path, mainWorkspaceId } = await drover.project('driven', { 'src/a.txt': 'a\n' });
    const { use } = await overStdio(drover, { cwd: join(path, 'src') });
    expect(await use('get_overview')).toMatchObject({
      workspace: { id: mainWorkspaceId },
      agents: [{ id: 'pi', kinds: ['chat', 'terminal'] }],
    });
    const command = ['bash', '-c', 'read -p "Name? " name; printf "\\e[1mHello\\e[0m $name\\n"; exit 3'];
    const { id } = await use('start_session', { command, name: 'greeter', agent: null });
    await use('wait_for_sessions', { sessions: ['greeter'], pattern: 'Name\\?' });
    expect((await use('read_screen', { session: id.slice(0, 8) })).screen).toBe('Name?');
    await use('send_input', { session: 'Greeter', text: 'Ada' });
    expect((await use('wait_for_sessions', { sessions: ['greeter'] })).items).toMatchObject([
      { reason: 'exit', exitCode: 3 },
    ]);
    expect(await use('read_output', { session: 'greeter', cursor: '0' })).toMatchObject({
      text: 'Name? Ada\nHello Ada\n',
      ended: true,
    });
    expect(
      (await use('update_session', { session: 'greeter', metadata: { role: 'host' } })).metadata,
    ).toEqual({ role: 'host' });
  });

  test('run workspaces, services and tasks', async () => {
    const toml = '[services.clock]\ncommand = "cat face; sleep 600"\nport = false\n';
    const project = await drover.project('shop', {
      'drover.toml': toml,
      face: '1%\r\x1b[32mticking\x1b[0m\n',
    });
    await call('projects.trust', { id: project.id, trusted: true });
    const { use } = await asSession(
      'HTTP',
      await sessionWithToken(drover, { workspaceId: project.mainWorkspaceId }),
    );

    await use('control_services', { action: 'start' });
    await expect
      .poll(() => use('read_service_log', { name: 'clock' }))
      .toEqual({ text: expect.stringMatching(/^ticking$/m) });
    await use('control_services', { action: 'stop', names: ['clock'] });
    expect((await use('list_services')).items).toMatchObject([{ name: 'clock', status: 'stopped' }]);

    await use('start_session', { branch: 'side', command: ['true'] });
    await until('it to be ready', async () => (await use('list_workspaces')).items[0].status === 'ready');
    expect((await use('archive_workspace', { workspace: 'side' })).status).toBe('archived');

    await call('queue.update', { paused: true });
    await use('create_task', { title: 'First', command: 'true' });
    await use('create_task', { title: 'Second', prompt: 'Do more', dependsOn: ['first'] });
    expect(await use('get_task', { task: 'Second' })).toMatchObject({ status: 'blocked', prompt: 'Do more' });
    await use('follow_up_task', { task: 'Second', text: 'And this' });
    await use('cancel_task', { task: 'Second' });
    expect((await use('list_tasks')).items.map(({ status }) => status)).toEqual(['cancelled', 'queued']);
  });

  test('bound every answer, and say how to get the rest', async () => {
    const [one, other] = [await sessionWithToken(drover), await sessionWithToken(drover)];
    const [{ use, raw }, theirs] = [await asSession('HTTP', one), await asSession('HTTP', other)];
    async function whole(name, input, field, next, as = 'offset') {
      const parts = [];
      for (let more = {}; ;) {
        const { text } = await raw(name, { ...input, ...more });
        expect(text.length).toBeLessThanOrEqual(LIMITS.toolAnswerChars);
        const answer = JSON.parse(text);
        parts.push(answer[field]);
        if (!answer.more) return parts;
        more = { [as]: answer[next] };
      }
    }
    const value = '"\t🐑'.repeat(10_000);
    await use('store_set', { key: 'big', value, ifVersion: 0 });
    expect((await whole('store_get', { key: 'big' }, 'value', 'nextOffset')).join('')).toBe(value);
    await use('store_delete', { key: 'big' });
    const keys = Array.from({ length: 60 }, (_, at) => `${at}`.padEnd(200, '"'));
    await Promise.all(keys.map((key) => call('store.set', { projectId: one.projectId, key, value: 'v' })));
    expect(
      (await whole('store_list', {}, 'items', 'nextCursor', 'cursor'))
        .flat()
        .map(({ key }) => key)
        .sort(),
    ).toEqual(keys.sort());

    const { id } = await use('start_session', { command: ['seq', '10000'] });
    await use('wait_for_sessions', { sessions: [id] });
    const lines = (await whole('read_output', { session: id, cursor: '0' }, 'text', 'cursor', 'cursor')).join(
      '',
    );
    expect(lines).toBe(Array.from({ length: 10_000 }, (_, at) => `${at + 1}\n`).join(''));

    await theirs.use('send_message', { to: one.id, text: value });
    const [message] = (await use('receive_messages')).items;
    expect(message.more).toContain('get_message');
    expect((await whole('get_message', { message: message.id }, 'text', 'nextOffset')).join('')).toBe(value);
    await use('reply_to_message', { message: message.id.slice(0, 8), text: 'Too long' });
    expect((await theirs.use('receive_messages')).items).toMatchObject([
      { text: 'Too long', replyTo: message.id },
    ]);
  });

  test('turn a mistake into an error with the way out', async () => {
    await Promise.all([
      drover.project('one'),
      drover.project('two'),
      drover.session('sleep 600', { name: 'builder' }),
    ]);
    const { use } = await overHttp(drover);
    await expect(use('read_output', { session: 'buidler' })).rejects.toThrow(
      /^not_found: .*\nThe nearest: builder/,
    );
    await expect(use('read_output', { id: 'builder' })).rejects.toThrow(
      /session is required\. There is no field called "id"\.\nThe fields are session, cursor/,
    );
    await expect(use('send_input', { session: 'builder', keys: ['shove'] })).rejects.toThrow(
      'keys.0 is no key',
    );
    await expect(use('kill_session')).rejects.toThrow('either `session` or `tag`');
    await expect(use('store_list')).rejects.toThrow('Give `project`');
    await expect(use('start_session', { project: 'one', branch: 'kept', agent: 'nobody' })).rejects.toThrow(
      /no agent called nobody.*give workspace "kept"/s,
    );
  });
});

describe('a caller', () => {
  test('needs a token, may not come from another site, and can do only what the token can', async () => {
    const post = (headers) => fetch(`${drover.url}/api/v1/mcp`, { method: 'POST', headers, body: '{}' });
    expect((await post({})).status).toBe(401);
    expect(
      (await post({ authorization: `Bearer ${drover.token}`, origin: 'http://localhost:1' })).status,
    ).toBe(403);

    const { id, mainWorkspaceId } = await drover.project('private');
    const { use } = await asSession('HTTP', await sessionWithToken(drover));
    await expect(use('start_session', { workspace: mainWorkspaceId })).rejects.toThrow(/^not_found/);
    await expect(use('store_set', { project: id, key: 'k', value: 'v' })).rejects.toThrow(/^not_found/);
    const viewer = await overHttp(drover, (await addUser(drover, 'viewer', 'viewer')).token);
    await expect(viewer.use('start_session', { workspace: mainWorkspaceId })).rejects.toThrow(/^forbidden/);
  });

  test.each(['HTTP', 'HTTP 2026', 'stdio'])(
    'over %s can cancel a wait, and one ends with its token',
    async (transport) => {
      const [session, other] = [await sessionWithToken(drover), await sessionWithToken(drover)];
      const { use } = await asSession(transport, session);
      const asked = (text) =>
        until('the request', async () =>
          (await call('messages.list', { sessionId: other.id })).items.find(
            (message) => message.text === text,
          ),
        );

      const cancelling = new AbortController();
      const cancelled = use(
        'ask_session',
        { to: other.id, text: 'Cancelled?' },
        { signal: cancelling.signal },
      ).catch(() => 'cancelled');
      const request = await asked('Cancelled?');
      cancelling.abort();
      expect(await cancelled).toBe('cancelled');
      await use('get_overview');
      // A wait that had gone on would take the reply for itself.
      await other.call('messages.reply', { id: request.id, text: 'Kept' });
      expect((await use('receive_messages', { waitSeconds: 30 })).items).toMatchObject([{ text: 'Kept' }]);

      const waiting = use('ask_session', { to: other.id, text: 'Killed?' }).catch(({ message }) => message);
      await asked('Killed?');
      await call('sessions.kill', { id: session.id });
      expect(await waiting).toMatch(/^unauthenticated/);
    },
  );

  test('goes on after a restart of the server', async () => {
    const clients = [await overHttp(drover), await overStdio(drover)];
    await drover.killServer();
    await expect(clients[1].use('list_sessions')).rejects.toThrow(/^unreachable: .*drover serve/s);
    await drover.serve();
    for (const { use } of clients) expect((await use('get_overview')).items.length).toBeGreaterThan(0);
  });
});

describe('an agent that is given the tools', () => {
  const storing = (prompt, key) =>
    script.on(
      prompt,
      toolCall('mcp__drover__store_list', {}),
      toolCall('mcp__drover__store_set', { key, value: 'noted' }),
      'Stored.',
    );
  const stored = ({ projectId }, key) =>
    until(`the key ${key}`, () => call('store.get', { projectId, key }).catch(() => undefined));

  test('as a chat with the real pi, calls them as itself, asks only before a change, and passes them to a fork', async () => {
    const { mainWorkspaceId: workspaceId } = await drover.project('chatting');
    const chat = await start({
      workspaceId,
      name: 'lead',
      droverTools: true,
      prompt: storing('Note the plan', 'plan'),
    });
    const allow = async (asking) => {
      const approval = await asking.pending();
      expect(approval.title).toContain('store_set');
      await call('approvals.decide', { id: approval.id, decision: 'allow' });
      await asking.settled();
    };
    await allow(chat);
    expect(await stored(await drover.get(chat.id), 'plan')).toMatchObject({
      value: 'noted',
      updatedBy: 'lead',
    });
    expect(script.timesSeen('Note the plan', 'tools/drover/SKILL.md')).toBe(1);

    const fork = await call('chats.fork', { id: chat.id, name: 'forked' });
    await call('sessions.prompt', { id: fork.id, text: storing('Note the fork', 'fork') });
    await allow(handle(fork.id));
    expect((await stored(fork, 'fork')).updatedBy).toBe('forked');
  });

  test('in a terminal with the real pi, has them again after a resume', async () => {
    const session = await drover.session(undefined, {
      agent: 'pi',
      droverTools: true,
      prompt: storing('Note the start', 'start'),
    });
    await stored(session, 'start');
    await call('sessions.kill', { id: session.id });
    await call('sessions.resume', { id: session.id });
    await call('sessions.prompt', { id: session.id, text: storing('Note the resume', 'resume') });
    expect((await stored(session, 'resume')).value).toBe('noted');
  });

  test('gets them as its definition says, with no token in its arguments; one that cannot is refused', async () => {
    drover.write('show', '#!/bin/sh\nprintf "%s\\n" "$@" "$SETTINGS" done\n', 0o755);
    const toml = `[agents.shown]\ncommand = ["~/show"]\npromptArgs = ["{prompt}"]\ntoolsArgs = ["--mcp={mcpFile}"]\ntoolsEnv = { SETTINGS = '{"run":"{mcpProgram}"}' }\n[agents.plain]\ncommand = ["~/show"]\n`;
    writeFileSync(join(drover.dataDir, 'agents.toml'), toml);
    const { id, projectId } = await drover.session(undefined, {
      agent: 'shown',
      prompt: 'Go {mcpFile}',
      droverTools: true,
      cols: 300,
    });
    const dir = join(drover.dataDir, 'sessions', id, 'tools');
    expect(await drover.sees(id, 'done')).toBe(
      `Go {mcpFile}\n--mcp=${dir}/mcp.json\n{"run":"${dir}/drover-mcp"}\ndone`,
    );

    const takers = (await call('agents.list', {})).items
      .filter((agent) => agent.takesDroverTools)
      .map((agent) => agent.id);
    expect(takers).toEqual(expect.arrayContaining(['claude', 'codex', 'pi', 'shown']));
    expect(takers).not.toContain('plain');
    const refused = async (agent) =>
      (await refusal(drover.session(undefined, { agent, droverTools: true }))).message;
    expect(await refused('plain')).toBe("plain cannot be given Drover's tools in a terminal.");
    await call('variables.set', { scope: 'project', id: projectId, name: 'SETTINGS', value: 'mine' });
    expect(await refused('shown')).toContain('through SETTINGS, which you have set yourself');
  });
});
