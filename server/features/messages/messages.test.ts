// Messages between scripts, a terminal agent and the real pi; the store; and what a session may start.
import { beforeAll, describe, expect, test } from 'vitest';
import { heldAnswer, useChats } from '@/e2e/support/chats';
import { addUser, inDatabase, refusal } from '@/e2e/support/suite';
import { addEchoAgent, sessionWithToken } from '@/e2e/support/tokens';
import { until } from '@/e2e/support/until';

const { drover, call, script, start, inbox } = useChats();
beforeAll(() => addEchoAgent(drover));
const pair = () => Promise.all(['lead', 'hand'].map((name) => sessionWithToken(drover, { name })));
const receive = async (session, waitSeconds = 45) =>
  (await session.call('messages.receive', { waitSeconds })).items;

describe.concurrent('messages', () => {
  test('an inbox gives each message once, oldest first, and only to its own session', async () => {
    const [lead, hand] = await pair();
    for (const text of ['one', '$(two)\n']) await lead.call('messages.send', { to: hand.id, text });
    expect((await refusal(lead.call('messages.receive', { sessionId: hand.id }))).code).toBe('forbidden');
    expect(await receive(hand)).toMatchObject([
      { text: 'one', from: { sessionId: lead.id, name: 'lead' }, delivery: 'inbox' },
      { text: '$(two)\n' },
    ]);
    expect(await receive(hand, 0)).toEqual([]);
    const next = receive(hand);
    await call('messages.send', { to: hand.id, text: 'three' });
    expect(await next).toMatchObject([{ text: 'three', from: { sessionId: null, name: 'admin' } }]);
    expect((await call('messages.list', { sessionId: lead.id })).items).toHaveLength(2);
    const typed = await refusal(lead.call('messages.send', { to: hand.id, text: 'rm x', delivery: 'both' }));
    expect(typed.message).toContain('is no agent');
  });

  test('a request gets its reply; a late one, and one to a session that has ended, are told so', async () => {
    const [lead, hand] = await pair();
    const ask = (timeoutSeconds) => lead.call('messages.ask', { to: hand.id, text: 'Done?', timeoutSeconds });
    const asked = ask(45);
    const [{ id }] = await receive(hand);
    expect((await refusal(hand.call('messages.ask', { to: lead.id, text: 'Which?' }))).message).toContain(id);
    expect((await refusal(lead.call('messages.reply', { id, text: 'Forged' }))).code).toBe('forbidden');
    expect(await hand.call('messages.reply', { id, text: 'Yes' })).toMatchObject({ late: false });
    expect(await asked).toMatchObject({ outcome: 'replied', reply: { text: 'Yes', replyTo: id } });

    const repeat = await lead.call('messages.ask', { to: hand.id, text: 'Done?', messageId: id });
    expect([repeat.reply.text, await receive(hand, 0)]).toEqual(['Yes', []]);

    const { outcome, request } = await ask(0.1);
    expect(outcome).toBe('timeout');
    await until('its time to be up', () => Date.now() > Date.parse(request.replyBy));
    expect(await hand.call('messages.reply', { id: request.id, text: 'Sorry' })).toMatchObject({
      late: true,
    });
    expect(await receive(lead)).toMatchObject([{ text: 'Sorry', late: true }]);

    const hopeless = ask(45);
    await receive(hand);
    await call('sessions.kill', { id: hand.id });
    expect(await hopeless).toMatchObject({
      outcome: 'failed',
      request: { problem: 'hand has ended without a reply.' },
    });
    expect(await refusal(ask(45))).toMatchObject({
      code: 'session_not_running',
      message: 'The session hand has ended.',
    });
  });

  test("a message enters an agent's prompt once it is idle, and its inbox if it never is", async ({
    expect,
  }) => {
    const [lead, agent] = await Promise.all([
      sessionWithToken(drover),
      sessionWithToken(drover, { agent: 'echo' }),
    ]);
    const stateOf = async ({ id }) => call('messages.get', { id });
    await call('driving.send', { id: agent.id, text: 'Work' });
    const both = await lead.call('messages.send', { to: agent.id, text: '/clear', delivery: 'both' });
    expect(both).toMatchObject({ prompt: 'queued', unread: true });
    await call('driving.send', { id: agent.id, keys: ['enter'], override: true });
    await call('driving.wait', { ids: [agent.id] });
    expect(await drover.screen(agent.id)).toMatch(
      /answer:\ngot: A message .* not from the user:\n\n\/clear\n/,
    );
    expect((await stateOf(both)).prompt).toBe('sent');

    await call('driving.send', { id: agent.id, text: 'Work on' });
    const lost = await lead.call('messages.send', { to: agent.id, text: 'Hello?' });
    await call('sessions.kill', { id: agent.id });
    await expect.poll(() => stateOf(lost)).toMatchObject({ prompt: 'failed', unread: true });
  });

  test("a chat's answer is its reply, and its text can be read and waited for", async () => {
    const held = heldAnswer('First done.');
    const [lead, chat] = await Promise.all([
      sessionWithToken(drover),
      start({ prompt: script.on('Take long', held) }),
    ]);
    const { id } = chat;
    await held.asked;
    const asked = lead.call('messages.ask', {
      to: id,
      text: script.on('How many', `Seven.\n${'x'.repeat(150)}`),
    });
    await until('the request', async () => (await call('inputs.list', { id })).items.length);
    const matched = call('driving.wait', { ids: [id], pattern: '^Seven' });
    held.release();
    expect(await asked).toMatchObject({
      outcome: 'replied',
      reply: { text: expect.stringMatching(/^Seven/), from: { sessionId: id } },
    });
    expect((await matched).items[0].match).toBe('Seven.');
    expect((await call('driving.wait', { ids: [id] })).items[0].reason).toBe('idle');

    const whole = await call('driving.read', { id, cursor: '0' });
    expect(whole.text).toMatch(
      /^\[user]\nTake long\n\n\[assistant]\nFirst done.\n\n\[user]\nA request[^]*x\n\n$/,
    );
    let pieces = '';
    for (let page = { cursor: '0', hasMore: true, text: '' }; page.hasMore; pieces += page.text)
      page = await call('driving.read', { id, cursor: page.cursor, maxChars: 100 });
    expect(pieces).toBe(whole.text);
    expect(await call('driving.read', { id, maxChars: 100 })).toMatchObject({
      text: whole.text.slice(-100),
      skipped: true,
    });
    expect((await refusal(lead.call('chats.update', { id, budget: { usd: null, tokens: null } }))).code).toBe(
      'forbidden',
    );

    const failing = script.on('Break down', {
      error: { message: 'No.', type: 'invalid_request_error' },
      status: 400,
    });
    expect(await lead.call('messages.ask', { to: id, text: failing })).toMatchObject({ outcome: 'failed' });
    expect(await drover.cli(['wait', id])).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('failed: '),
    });
  });

  test('two sessions that loop are stopped until a person lets them go on', async ({ expect }) => {
    const [lead, hand] = await pair();
    const say = (n) =>
      (n % 2 ? lead : hand).call('messages.send', { to: (n % 2 ? hand : lead).id, text: 'Thanks!' });
    for (let n = 0; n < 100; n++) await say(n);
    for (const n of [1, 2, 3]) expect((await refusal(say(n))).message).toContain('looks like a loop');
    await expect.poll(() => inbox(lead.id)).toMatchObject([{ url: `/messages?session=${lead.id}` }]);
    expect((await refusal(lead.call('messages.release', { id: lead.id }))).code).toBe('forbidden');
    await call('messages.release', { id: lead.id });
    await say(1);
    await expect.poll(() => inbox(lead.id)).toEqual([]);
  });

  test('the store keeps texts by key, and of racing writers one wins', async () => {
    const { call, projectId } = await sessionWithToken(drover, { name: 'keeper' });
    const key = 'locks/50% é?';
    const claims = await Promise.allSettled(
      [1, 2, 3].map((n) => call('store.set', { projectId, key, value: `${n}`, ifVersion: 0 })),
    );
    const [{ value: won }, ...others] = claims.filter(({ status }) => status === 'fulfilled');
    expect([others, await call('store.get', { projectId, key })]).toEqual([
      [],
      { ...won, updatedBy: 'keeper' },
    ]);
    await call('store.set', { projectId, key: 'locks/500', value: '' });
    expect((await call('store.list', { projectId, prefix: 'locks/50%' })).items).toEqual([won]);
    await call('store.delete', { projectId, key, ifVersion: won.version });
    await call('store.set', { projectId, key, value: 'anew' });
    expect(
      (await refusal(call('store.set', { projectId, key, value: '', ifVersion: won.version }))).code,
    ).toBe('conflict');
    expect((await refusal(call('store.get', { projectId, key: 'lock' }))).hint).toBe(
      `There are ${key}, locks/500.`,
    );
  });

  test("another project's session, and another user, reach none of it", async () => {
    const [lead, hand] = await pair();
    const { id } = await lead.call('messages.send', { to: hand.id, text: 'Ours' });
    const { mainWorkspaceId: workspaceId } = await drover.project('elsewhere');
    const strangers = [
      await sessionWithToken(drover, { workspaceId }),
      (await addUser(drover, 'member', 'member')).api,
    ];
    for (const { call } of strangers) {
      expect((await call('messages.list', {})).items).toEqual([]);
      for (const [name, input] of Object.entries({
        'messages.get': { id },
        'messages.reply': { id, text: 'x' },
        'messages.send': { to: hand.id, text: 'x' },
        'driving.send': { id: hand.id, text: 'x', queue: true },
        'driving.read': { id: hand.id },
        'driving.wait': { ids: [hand.id] },
        'inputs.list': { id: hand.id },
        'store.list': { projectId: hand.projectId },
        'store.set': { projectId: hand.projectId, key: 'k', value: '' },
      }))
        expect([name, (await refusal(call(name, input))).code]).toEqual([name, 'not_found']);
    }
  });
});

describe('what a session starts', () => {
  test('is its child, three levels deep at most, also by way of a task', async () => {
    const line = [await sessionWithToken(drover)];
    const { workspaceId, projectId } = line[0];
    for (const n of [0, 1, 2]) line.push(await sessionWithToken(drover, { workspaceId }, line[n].api));
    expect(line.map(({ parentId }) => parentId)).toEqual([null, ...line.slice(0, 3).map(({ id }) => id)]);
    expect((await refusal(line[3].call('sessions.create', { workspaceId }))).message).toContain('3 levels');
    const command = 'drover run -- true';
    expect((await refusal(line[3].call('tasks.create', { projectId, command }))).message).toContain(
      '3 levels',
    );

    const { id } = await line[2].call('tasks.create', { projectId, command, retries: 0 });
    const { sessionId } = await until('the task', () =>
      call('tasks.get', { id }).then((task) => task.problem && task),
    );
    expect(await drover.screen(sessionId)).toContain('3 levels');
    const children = (await call('sessions.list', { parentId: line[2].id })).items;
    expect(children.map((child) => child.id)).toEqual([sessionId, line[3].id]);
  });

  test('is limited in number, under concurrent requests too', async () => {
    const root = await sessionWithToken(drover);
    const { workspaceId } = root;
    const child = await sessionWithToken(drover, { workspaceId }, root.api);
    const spawn = (by) => by.call('sessions.create', { workspaceId, command: ['cat'], tags: ['brood'] });
    const tries = await Promise.allSettled(Array.from({ length: 36 }, (_, n) => spawn(n % 2 ? root : child)));
    expect(tries.flatMap(({ reason }) => reason?.code ?? [])).toEqual(Array(5).fill('limit_reached'));
    await root.call('driving.killTagged', { tag: 'brood' });
    await spawn(root);
    await inDatabase(
      drover,
      (sql) => sql`
      insert into sessions select (jsonb_populate_record(s, jsonb_build_object('id', 'old' || n, 'status', 'exited'))).*
      from sessions s, generate_series(1, 167) n where s.id = ${child.id}`,
    );
    expect((await refusal(spawn(root))).code).toBe('rate_limited');
  });

  test('asks for permissions if an agent before it must', async () => {
    const agent = await sessionWithToken(drover, { agent: 'echo', name: 'careful' });
    const { workspaceId, projectId } = agent;
    const shell = await sessionWithToken(drover, { workspaceId }, agent.api);
    const bold = { agent: 'echo', skipPermissions: true };
    expect((await refusal(shell.call('sessions.create', { workspaceId, ...bold }))).message).toContain(
      'careful has to ask',
    );
    expect((await refusal(shell.call('tasks.create', { projectId, prompt: 'Go', ...bold }))).code).toBe(
      'forbidden',
    );
    const trusted = await sessionWithToken(drover, bold);
    expect((await trusted.call('sessions.create', { workspaceId, ...bold })).skipPermissions).toBe(true);
  });
});
