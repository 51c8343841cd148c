// Walks every action and socket event as each kind of caller, against a project that is not theirs.
import { readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { beforeAll, expect, test } from 'vitest';
import { EXPECTED, SUBJECTS } from '@/e2e/support/access-table';
import { addUser, apiWith, inDatabase, refusal, useDrover } from '@/e2e/support/suite';
import { sessionWithToken } from '@/e2e/support/tokens';
import { openSocket } from '@/e2e/support/viewer';
import { actionNames, actions } from '@/lib/contracts';
import { ERROR_STATUS } from '@/lib/errors';
import { PERMISSIONS } from '@/lib/permissions';
import { API_PREFIX, encodeInput } from '@/lib/route';

const drover = useDrover();
const { call } = drover.api;
/** In the name or the text of everything in the project. */
const MARK = 'hush';
const tokens: Record<string, string> = { stranger: '' };
let ids;

beforeAll(async () => {
  const project = await call('projects.create', { path: drover.repository('shop'), name: MARK });
  const { id: projectId, mainWorkspaceId: workspaceId } = project;
  await call('queue.update', { paused: true });
  const session = await drover.session(`echo ${MARK}; cat`, { workspaceId, name: MARK, tags: ['crew'] });
  const team = await call('teams.create', { name: 'Ours' });
  const otherTeam = await call('teams.create', { name: 'Theirs' });
  for (const name of ['viewer', 'guest', 'typist', 'outsider', 'disabled'])
    tokens[name] = (await addUser(drover, name, name === 'viewer' ? name : 'member')).token;
  await call('users.update', { id: 'guest', teamId: team.id });
  await call('users.update', { id: 'outsider', teamId: otherTeam.id });
  await call('shares.set', { projectId, user: 'viewer', access: 'write' });
  await call('shares.set', { projectId, user: 'disabled', access: 'write' });
  await call('shares.set', { projectId, sessionId: session.id, user: 'typist', access: 'write' });
  await call('users.update', { id: 'disabled', disabled: true });
  const revoked = await call('keys.create', { name: 'Old', permissions: [...PERMISSIONS] });
  tokens.revoked = revoked.key;
  await apiWith(drover, revoked.key).call('sessions.get', { id: session.id });
  await call('keys.revoke', { id: revoked.id });
  tokens.token = (await sessionWithToken(drover)).token;

  const task = await call('tasks.create', { projectId, command: `echo ${MARK}` });
  const text = `## Feature 1: ${MARK}\n`;
  await call('store.set', { projectId, key: 'x', value: MARK });
  await inDatabase(drover, async (sql) => {
    await sql`insert into chats (session_id) values (${session.id})`;
    await sql`update tasks set race_id = 'race' where id = ${task.id}`;
    const approval = {
      kind: 'command',
      title: MARK,
      detail: '',
      toolMessageId: null,
      options: [],
      takesText: false,
    };
    const details = { approval: { ...approval, decision: null, answer: null, decidedBy: null } };
    await sql`insert into messages (id, session_id, "order", revision, role, status, text, details, words, created_at)
      values ('approval', ${session.id}, 1, 1, 'approval', 'running', '', ${sql.json(details)}, '', now())`;
  });
  ids = {
    ...{ projects: projectId, variables: projectId, workspaces: workspaceId, sessions: session.id },
    ...{ tasks: task.id, races: 'race', approvals: 'approval', users: 'outsider', teams: team.id },
    keys: (await call('keys.create', { name: MARK })).id,
    shares: (await call('shares.set', { projectId, team: team.id })).id,
    plans: (await call('plans.import', { id: projectId, text, name: MARK, start: false })).planId,
    schedules: (
      await call('schedules.create', { projectId, cron: '0 0 1 1 *', title: MARK, command: 'true' })
    ).id,
    'standing-agents': (await call('standing.create', { projectId, name: MARK })).id,
    'session-messages': (await call('messages.send', { to: session.id, text: MARK })).id,
  };
});

/** Values that the schemas take. The first that fits a required field is used. */
const VALUES = [
  ...['x', 1, true, ['x'], [], {}, 'a'.repeat(40), 'a password', 'project', 'never', 'old', 'deny', 'skill'],
  ...[[{ agent: 'pi' }, { agent: 'pi' }], [{ id: 'x', commit: 'a'.repeat(40) }]],
];

/** Names the project's things wherever the action takes one. */
function inputFor(name) {
  const { path, input } = actions[name];
  const aimed = {
    ...{ id: ids[path.split('/')[1]] ?? 'x', projectId: ids.projects, workspaceId: ids.workspaces },
    ...{ to: name.startsWith('messages.') ? ids.sessions : 'x', tag: 'crew', cron: '0 0 1 1 *', port: 1 },
  };
  const required = Object.entries(input.shape).filter(([, schema]) => !schema.safeParse(undefined).success);
  const fields = required.map(([key, schema]) => [
    key,
    aimed[key] ?? VALUES.find((one) => schema.safeParse(one).success),
  ]);
  const more = {
    'driving.wait': { ids: [ids.sessions], timeoutSeconds: 0 },
    'copies.add': { node: hostname() },
    'driving.send': { text: 'x' },
    'driving.broadcast': { text: 'x' },
    'messages.receive': { sessionId: ids.sessions },
    'addresses.save': { path: '/' },
    'issues.queue': { issue: `${drover.url}/owner/repo/issues/1` },
    'chats.search': { query: MARK },
    'standing.create': { projectId: ids.projects },
    'standing.clone': { projectId: ids.projects },
    'standing.saveFile': { name: 'USER.md' },
    channels: { name: 'telegram' },
  }[name.replace(/^(channels)\..*/, '$1')];
  return { ...Object.fromEntries(fields), ...more };
}

async function byRest(name, token) {
  const { url, json } = encodeInput(actions[name], inputFor(name));
  const headers = { authorization: `Bearer ${token}`, 'last-event-id': '0' };
  const response = await drover.fetch(url.slice(API_PREFIX.length), {
    method: actions[name].method,
    body: json,
    headers,
  });
  if (!response.headers.get('content-type').includes('event-stream'))
    return { status: response.status, text: await response.text() };
  // The project's events are the oldest, so a leak would come first.
  let text = '';
  for await (const chunk of response.body) if (/data: /.test((text += Buffer.from(chunk)))) break;
  return { status: response.status, text };
}

async function bySocket(name, token) {
  const socket = await openSocket(drover.url, { auth: { token } }).catch((error) => error);
  if (socket.data) return { status: ERROR_STATUS[socket.data.code], text: '' };
  const payload = { sessionId: ids.sessions, cols: 80, rows: 24, data: 'x' };
  let { error } = await socket.emitWithAck(name === 'chat:follow' ? name : 'terminal:attach', payload);
  if (name === 'terminal:input') {
    error = undefined;
    socket.on('terminal:error', (refused) => (error = refused.error)).emit(name, payload);
    await socket.emitWithAck('probe');
  }
  socket.close();
  return { status: ERROR_STATUS[error?.code] ?? 200, text: error?.message ?? '' };
}

function outcomeOf({ status, text }, expected) {
  const isHidden =
    status === 404 && Object.values(ids).some((id) => new RegExp(`no [\\w ]+ ${id}\\.`).test(text));
  const isIn = ![401, 403, 500].includes(status) && !isHidden;
  if (expected === 'in' && isIn) return 'in';
  if (expected === 'none' && isIn) return text.includes(MARK) ? `a leak: ${text}` : 'none';
  return `${status}` === expected ? expected : `${status} ${text.slice(0, 200)}`;
}

test('every action and socket event has one expectation', () => {
  const declared = readFileSync('lib/socket-events.ts', 'utf8')
    .split('interface ViewerEvents')[1]
    .split('\n}')[0];
  const socketEvents = declared.match(/(?<=^ {2}'?)[\w:]+(?='?: \()/gm);
  expect(EXPECTED.map(([name]) => name).sort()).toEqual([...actionNames, ...socketEvents].sort());
  expect(actionNames.filter((name) => actions[name].permission === 'public').sort()).toEqual(
    EXPECTED.flatMap(([name, [outcome]]) => (outcome === 'public' ? name : [])).sort(),
  );
});

test.each(['stranger', 'revoked', 'disabled', ...SUBJECTS])(
  '%s gets what the table says',
  async (subject) => {
    const wrong = [];
    for (const [name, outcomes] of EXPECTED) {
      const expected = outcomes[SUBJECTS.indexOf(subject)] ?? '401';
      if (outcomes.length === 1 || expected === '-') continue;
      const outcome = outcomeOf(await (name in actions ? byRest : bySocket)(name, tokens[subject]), expected);
      if (outcome !== expected) wrong.push(`${name}: ${outcome}, not ${expected}`);
    }
    expect(wrong).toEqual([]);
  },
);

test('a socket that has attached to nothing hears nothing of the project, and changes nothing', async () => {
  const socket = await openSocket(drover.url, { auth: { token: tokens.outsider } });
  const heard = [];
  socket.onAny((...args) => heard.push(JSON.stringify(args)));
  for (const [name, [outcome]] of EXPECTED)
    if (outcome === 'silent') socket.emit(name, { sessionId: ids.sessions, cols: 7, rows: 7, length: 1 });
  await call('sessions.input', { id: ids.sessions, text: `${MARK}\r` });
  await socket.emitWithAck('probe');
  socket.close();
  expect(heard.filter((text) => text.includes(MARK))).toEqual([]);
  expect((await call('sessions.screen', { id: ids.sessions })).cols).not.toBe(7);
  expect((await refusal(openSocket(drover.url, { auth: { token: tokens.revoked } }))).message).toContain(
    'has been revoked',
  );
});
