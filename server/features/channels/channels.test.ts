// The real client libraries and the real pi, against stand-ins for the three services.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { SIDE_BY_SIDE, useMessengers } from '@/e2e/support/messengers';
import { toolCall } from '@/e2e/support/script';
import { inDatabase, refusal } from '@/e2e/support/suite';
import { until } from '@/e2e/support/until';

const PNG = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg==',
  'base64',
);
const { drover, call, script, all, telegram, slack, whatsapp, newUser } = useMessengers();

describe('side by side', SIDE_BY_SIDE, () => {
  test.for(all)(
    '$name: pair, get a notice, allow, reply with an image, and pi carries on',
    async (service) => {
      const user = await newUser();
      const person = await user.pair(service);
      const chat = await user.chat('Cart <b>&*', 'commands');
      const command = 'echo "<!channel> & *all*" > made.txt';
      await chat.send(
        script.on(`Make it for ${service.name}`, toolCall('bash', { command }), 'It is **made**.'),
      );

      const notice = await person.gets('It wants to run');
      expect(notice.text).toContain('Cart <b>&*');
      expect(notice.text).toContain(command);
      expect(notice.buttons.map(({ label }) => label)).toEqual(['Allow', 'Deny']);
      expect(existsSync(join(chat.project.path, 'made.txt'))).toBe(false);
      await person.press(notice, 'Allow');
      const answer = await person.gets(/It is \*?made/);
      expect(existsSync(join(chat.project.path, 'made.txt'))).toBe(true);
      await until('the outcome', () =>
        person.messages.some(({ text }) => text.includes(`Allowed by ${user.username}.`)),
      );
      if (service !== whatsapp) expect(notice.buttons).toEqual([]);
      if (service === slack) expect(answer.threadId).toBe(notice.id);

      const prompt = script.on(`Is 1 < 2 & größer for ${service.name}?`, 'It is a dot.');
      const reply = await person.say(prompt, { replyTo: answer, file: { name: 'shot.png', bytes: PNG } });
      await reply.again();
      await person.gets('It is a dot.');
      expect(script.timesSeen(prompt, PNG.toString('base64'))).toBe(1);
      await until('the mark that it was taken', () => service.acknowledged.includes(reply.id));
      expect((await chat.lines()).filter((line) => line === `user: ${prompt}`)).toHaveLength(1);

      const { items } = await call('audit.list', { sessionId: chat.id });
      const fromThere = items.filter(
        ({ address, user: name }) => address === service.name && name === user.username,
      );
      expect(fromThere.map(({ type }) => type)).toEqual(
        expect.arrayContaining(['approval.decided', 'session.prompted', 'session.file_attached']),
      );
    },
  );

  test('a code works once, and whoever is not paired reaches nothing', async () => {
    const user = await newUser();
    const [first, second] = [telegram.newPerson(), telegram.newPerson()];
    await drover.session('cat', { name: 'hush' });
    await first.say('/sessions');
    await first.gets('This bot is private.');
    const { code, link } = await user.call('channels.pair', { name: 'telegram' });
    expect(link).toBe(`https://t.me/drover_bot?start=${code}`);
    await first.say(`/pair ${code.toLowerCase()}`);
    await first.gets('You are paired');
    await second.say(`/pair ${code}`);
    await second.gets('has been used');

    await first.say('/sessions@drover_bot');
    await first.gets('No session is running.');
    await call('users.update', { id: user.username, disabled: true });
    await first.say('/pair AAAAAAAAAA');
    await first.say('/tasks');
    await first.gets('This code is wrong');
    await until('the desk', () =>
      inDatabase(
        drover,
        async (sql) =>
          (await sql`select from channel_incoming where sender_id = ${first.id} and arrival is not null`)
            .length === 0,
      ),
    );
    await first.say('/pair BBBBBBBBBB');
    await first.gets('This code is wrong');
    expect(first.messages.filter(({ text }) => /hush|No task is open/.test(text))).toEqual([]);
  });

  test('commands list, start and stop, with the permissions of who sends them', async () => {
    const [user, viewer] = [await newUser(), await newUser('viewer')];
    const [person, onlooker] = [await user.pair(telegram), await viewer.pair(telegram)];
    const project = await user.project();
    await call('shares.set', { projectId: project.id, user: viewer.username, access: 'write' });
    await call('queue.update', { paused: true });

    await onlooker.say('/task Paint it red');
    await onlooker.gets('lacks the permission tasks:write');
    await person.say(`/task ${project.name.toUpperCase()}: Paint it blue`);
    const queued = await person.gets('The task is queued.');
    const tasks = async () => (await call('tasks.list', { projectId: project.id })).items;
    expect(await tasks()).toMatchObject([{ title: 'Paint it blue', status: 'queued' }]);
    await person.say('/stop', { replyTo: queued });
    await person.gets('Cancelled the task Paint it blue.');
    expect(await tasks()).toMatchObject([{ status: 'cancelled' }]);
  });

  test('a 429 is waited out, and a long answer comes whole, in order and once', async () => {
    const user = await newUser();
    const person = await user.pair(telegram);
    const chat = await user.chat('Long one');
    const lines = Array.from({ length: 400 }, (_, index) => `line ${index} 😀 <i>&`);
    let refusedAtMs = 0;
    telegram.befall(person.chatId, () => ((refusedAtMs = Date.now()), telegram.tooFast(1)));
    await person.say(`/to long ONE ${script.on('Count far', `\`\`\`\n${lines.join('\n')}\n\`\`\``)}`);
    await person.gets('line 399');
    const parts = person.messages.slice(1);
    expect(parts[0].atMs - refusedAtMs).toBeGreaterThanOrEqual(1000);
    expect(parts.map(({ text }) => text).join('')).toBe(
      `Long one · ${chat.project.name}\n\n${lines.join('\n')}`,
    );
    expect(parts.at(-1).form.entities).toEqual([
      { type: 'pre', offset: 0, length: parts.at(-1).text.length },
    ]);
  });

  test('set-up checks the tokens, and no answer or row shows one', async () => {
    for (const service of all) {
      const wrong = `${service.token}-wrong`;
      const error = await refusal(call(`channels.${service.name}`, { ...service.setup(), token: wrong }));
      expect(error).toMatchObject({ code: 'invalid_input', hint: 'Nothing was saved.' });
      expect(error.message).toContain('token');
      expect(error.message).not.toContain('secret');
    }
    const stored = await inDatabase(
      drover,
      (sql) => sql`select c::text from channels c union select e::text from events e`,
    );
    expect(JSON.stringify([stored, await call('channels.list', {})]) + drover.output).not.toMatch(
      /[-_]secret|0123456789abcdef/,
    );
  });

  test("WhatsApp's webhook takes only what Meta has signed", async () => {
    const user = await newUser();
    const person = whatsapp.newPerson(true);
    const { command } = await user.call('channels.pair', { name: 'whatsapp' });
    const value = whatsapp.valueOf(person, { type: 'text', text: { body: command } });
    const body = whatsapp.bodyOf(value);
    expect((await whatsapp.post(body, null)).status).toBe(403);
    expect((await whatsapp.post(body, 'another secret')).status).toBe(403);
    expect((await whatsapp.post(' '.repeat(3.1 * 2 ** 20))).status).toBe(413);
    expect((await whatsapp.post(whatsapp.bodyOf(value, '999'))).status).toBe(200);
    // So none of those has used it up.
    await person.say(command);
    await person.gets('You are paired');

    const { webhook } = (await call('channels.list', {})).items.find(({ name }) => name === 'whatsapp');
    const verify = (token) =>
      fetch(
        `${drover.url}/api/v1/channels/whatsapp/webhook?hub.mode=subscribe&hub.challenge=1158&hub.verify_token=${token}`,
      );
    expect(await (await verify(webhook.verifyToken)).text()).toBe('1158');
    expect((await verify('guess')).status).toBe(403);
    expect((await user.call('channels.list', {})).items.map((one) => one.webhook)).toEqual([
      null,
      null,
      null,
    ]);
  });
});

test('a killed server drops and repeats nothing, and says so where it cannot know', async () => {
  const user = await newUser();
  const people = await Promise.all(all.map((service) => user.pair(service)));
  const [inTelegram, inSlack] = people;
  const chat = await user.chat('Steady');
  // Both have arrived, and the server dies before it hears that.
  const killed = Promise.withResolvers<undefined>();
  for (const person of [inTelegram, inSlack]) {
    person.service.befall(person.chatId, (deliver) => (deliver(), killed.promise));
    await user.call('channels.test', { name: person.service.name });
    await person.gets('This is a test.');
  }
  await drover.killServer();
  killed.resolve(undefined);
  const prompts = people.map(({ service }) => `While away, from ${service.name}`);
  for (const [index, person] of people.entries()) await person.command(`to Steady ${prompts[index]}`);
  await drover.serve();

  for (const person of people) await person.gets('Noted.');
  await chat.settled();
  const said = (await chat.lines()).filter((line) => line.startsWith('user: '));
  expect(said.sort()).toEqual(prompts.map((prompt) => `user: ${prompt}`).sort());
  const tests = ({ messages }) =>
    messages.filter(({ text }) => text.includes('This is a test.')).map(({ text }) => text);
  expect(tests(inSlack)).toHaveLength(1);
  expect(tests(inTelegram)).toEqual([
    expect.not.stringContaining('repeat'),
    expect.stringContaining('may be a repeat'),
  ]);
  for (const { messages } of people)
    expect(messages.filter(({ text }) => text.includes('You are paired'))).toHaveLength(1);
});
