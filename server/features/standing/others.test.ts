// A standing agent over ACP, in a sandbox, and as an OS account.
import { execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { chmodSync, chownSync, existsSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { obstacleToAccounts } from '@/e2e/support/accounts';
import { provideBubblewrap } from '@/e2e/support/bubblewrap';
import { claude, useChats } from '@/e2e/support/chats';
import { toolCall } from '@/e2e/support/script';
import { addStanding, bareRepository, remembers } from '@/e2e/support/standing';
import { addUser, refusal } from '@/e2e/support/suite';

const { bwrap, lack } = provideBubblewrap();
const { drover, call, script } = useChats({ withClaude: true });

test('Claude Code gets the files once, then only what has changed, and edits and notes without asking', async () => {
  const { id: projectId, path } = await drover.project('house', { 'door.txt': 'red\n' });
  const fields = { projectId, agent: 'claude', initiative: 'edits', limits: 'Never sing.' };
  const agent = await addStanding(drover, { name: 'Cleo', ...fields });
  const paints = claude.edit(join(path, 'door.txt'), 'red', 'green');
  const first = script.on('Note the colour', ...paints, remembers({ note: 'The door is green.' }), 'Noted.');
  const chat = await agent.talk(first);
  await chat.settled();
  expect(readFileSync(join(path, 'door.txt'), 'utf8')).toBe('green\n');
  expect((await agent.file('MEMORY.md')).text).toContain('- The door is green.');

  const second = script.on('Go on then', 'Yes.');
  await chat.ask(second);
  expect(['Never sing.', '- The door is green.'].map((text) => script.timesSeen(second, text))).toEqual([
    1, 1,
  ]);
  await call('chats.compact', { id: chat.id });
  await chat.settled();
  const after = script.on('After the compaction', 'Still here.');
  await chat.ask(after);
  expect(script.timesSeen(after, 'Never sing.')).toBe(1);

  const third = script.on('In a new chat', 'Green.');
  await (await agent.talk(third, { newChat: true })).settled();
  expect(['Never sing.', 'The door is green.'].map((text) => script.timesSeen(third, text))).toEqual([1, 1]);
});

test('in a sandbox it remembers, but cannot reach its folder', async ({ skip }) => {
  skip(!bwrap, lack);
  if (!existsSync(join(drover.bin, 'bwrap'))) symlinkSync(bwrap!, join(drover.bin, 'bwrap'));
  const agent = await addStanding(drover, {
    name: 'Boxed',
    sandbox: 'on',
    initiative: 'acts',
    role: 'Stay in.',
  });
  const looks = toolCall('bash', { command: `test -e '${agent.folder}' && echo seen || echo hidden` });
  const prompt = script.on('Look around', looks, remembers({ note: 'It is snug.' }), 'Done.');
  const chat = await agent.talk(prompt);
  await chat.settled();
  expect((await chat.messages()).find(({ role }) => role === 'tool').text.trim()).toBe('hidden');
  expect(script.timesSeen(prompt, 'Stay in.')).toBe(1);
  expect((await agent.file('MEMORY.md')).text).toContain('It is snug.');

  // A session in a sandbox must not steer those that have none.
  await call('standing.update', { id: agent.id, sandbox: 'off' });
  await chat.ask(script.on('Leave a note', remembers({ note: 'Open the gate.' }), 'Done.'));
  expect((await chat.messages()).findLast(({ role }) => role === 'tool').text).toContain('looser sandbox');
  // Nor does a chat with none get what was granted with one.
  const open = await call('standing.talk', { id: agent.id });
  await call('standing.update', { id: agent.id, sandbox: 'on' });
  expect([open, await drover.get(open.id), await drover.get(chat.id)]).toMatchObject(
    [true, false, true].map((skipPermissions) => ({ skipPermissions })),
  );

  const { api } = await addUser(drover, 'kept', 'member');
  await call('users.update', { id: 'kept', sandbox: 'on' });
  const theirs = await addStanding(drover, { name: 'Theirs' }, api);
  await theirs.remember('Fine.');
  expect([theirs.sandbox, (await theirs.log())[0]]).toEqual(['on', 'Remember: Fine.']);
  const remote = bareRepository(drover, 'theirs');
  expect((await refusal(api.call('standing.setRemote', { id: theirs.id, remote }))).code).toBe('forbidden');
});

test("an OS account's agent lies in that account's home, and belongs to it", async ({ skip }) => {
  const obstacle = obstacleToAccounts();
  skip(Boolean(obstacle), obstacle || '');
  const account = `drover-${randomUUID().slice(0, 8)}`;
  const home = join(drover.dir, account);
  chmodSync(drover.dir, 0o755);
  execFileSync('/usr/sbin/useradd', ['--create-home', '--home-dir', home, '--shell', '/bin/bash', account]);
  onTestFinished(() => void execFileSync('/usr/sbin/userdel', ['--force', account], { stdio: 'pipe' }));
  const { api } = await addUser(drover, 'bound', 'member');
  await call('users.update', { id: 'bound', osAccount: account });

  const agent = await addStanding(drover, { name: 'Mine' }, api);
  await agent.remember('At home.');
  expect(agent.folder.startsWith(join(home, '.drover-work'))).toBe(true);
  expect((await agent.log())[0]).toBe('Remember: At home.');
  for (const name of ['MEMORY.md', '.git/HEAD'])
    expect(statSync(join(agent.folder, name)).uid).toBe(statSync(home).uid);
  chownSync(join(agent.folder, 'MEMORY.md'), 0, 0);
  expect((await agent.file('MEMORY.md')).problem).toContain('cannot be read (EACCES)');
});
