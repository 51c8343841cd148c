// Where a person's words go: groups, threads, questions, terminals, tasks and standing agents.
import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { SIDE_BY_SIDE, useMessengers } from '@/e2e/support/messengers';
import { ENDLESS, toolCall } from '@/e2e/support/script';
import { until } from '@/e2e/support/until';

const ASKING = `export default (pi) => pi.registerTool({
  name: 'choose', label: 'Choose', description: 'Asks the user',
  parameters: { type: 'object', properties: { options: { type: 'array', items: { type: 'string' } } } },
  async execute(id, { options }, signal, update, { ui }) {
    const answer = await (options.length ? ui.select('Which colour?', options) : ui.input('What name?'));
    return { content: [{ type: 'text', text: 'picked:' + answer }], details: {} };
  },
});`;
const MENU = String.raw`printf '\e]2;Asking\aDelete it?\n1. Yes\n2. No\n'; read -rsn1 key
printf '\e]2;Busy\a'; sleep 0.5; printf '\e[2J\e[Hchose %s\n\e]2;Ready\a' "$key"; cat`;
const { drover, call, script, telegram, slack, whatsapp, newUser } = useMessengers();

describe('side by side', SIDE_BY_SIDE, () => {
  test('in a forum each session has a topic, and only who may can answer there', async () => {
    const [user, outsider] = [await newUser(), await newUser()];
    const group = telegram.newGroup();
    const [person, other] = [
      (await user.pair(telegram)).in(group),
      (await outsider.pair(telegram)).in(group),
    ];
    await person.say('/here');
    await person.gets('everyone in it can read them');
    const chat = await user.chat('In a topic', 'commands');
    await chat.send(script.on('Wipe it', toolCall('bash', { command: 'rm README.md' }), 'Then not.'));
    const notice = await person.gets('rm README.md');
    expect(telegram.topics.get(notice.threadId)).toBe('In a topic');

    const { buttons } = notice;
    await person.say('Lunch, anyone?');
    await telegram.newPerson().in(group).press(notice, 'Allow');
    await other.press(notice, 'Allow');
    await other.gets('There is no approval');
    await person.press(notice, 'Deny');
    await person.gets('Then not.');
    await person.press(notice, 'Allow', buttons);
    await person.gets(`${user.username} has denied it`);
    expect(readFileSync(`${chat.project.path}/README.md`, 'utf8')).toContain('shop');

    telegram.topics.delete(notice.threadId);
    await person.say(script.on('Still there?', 'In a new topic.'), { threadId: notice.threadId });
    expect(telegram.topics.get((await person.gets('In a new topic.')).threadId)).toBe('In a topic');
    expect((await chat.lines()).join()).not.toContain('Lunch');
  });

  test('a question is answered by a button, a number or words', async () => {
    drover.write('.pi/agent/extensions/asking.js', ASKING);
    const user = await newUser();
    const person = await user.pair(whatsapp);
    const chat = await user.chat('Curious');
    const ask = (...options: string[]) => toolCall('choose', { options });
    const prompt = script.on('Ask me things', ask('Red', 'Green'), ask('A', 'B', 'C', 'D'), ask(), 'Thanks.');
    await person.say(`/to Curious ${prompt}`);
    await person.press(await person.gets('2. Green'), 'Green');
    const many = await person.gets('4. D');
    expect(many.buttons.map(({ label }) => label)).toEqual(['Skip']);
    await person.say('9', { replyTo: many });
    await person.say('3', { replyTo: await person.gets('from 1 to 4') });
    await person.gets('What name?');
    await person.say('Crème');
    await person.gets('Thanks.');
    expect(JSON.stringify(script.request(prompt).messages).match(/picked:[^"]*/g)).toEqual([
      'picked:Green',
      'picked:C',
      'picked:Crème',
    ]);
    await chat.settled();
  });

  test('what was written just before a question came is no answer to it', async () => {
    drover.write('.pi/agent/extensions/asking.js', ASKING);
    const user = await newUser();
    const person = await user.pair(telegram);
    const chat = await user.chat('Quick');
    const id = telegram.nextId();
    await person.say(`/to Quick ${script.on('Ask for a name', toolCall('choose', { options: [] }))}`);
    await person.gets('What name?');
    const entities = [{ type: 'text_link', offset: 14, length: 4, url: 'https://example.com/a' }];
    await person.say('/to Quick See this too', { id, entities });
    await person.gets('once you have answered');
    expect(await chat.lines()).toContain('user queued: See this (https://example.com/a) too');
  });

  test.for([telegram, slack])(
    "$name: an answer to a terminal's old question does not answer its next",
    async (service) => {
      const user = await newUser();
      const person = await user.pair(service);
      const { mainWorkspaceId: workspaceId } = await user.project();
      const asks =
        'printf "Look? [y/n]"; read a; echo; read b; printf "Wipe? [y/n]"; read c; echo "got $c"; cat';
      const { id } = await user.call('sessions.create', { workspaceId, command: ['sh', '-c', asks] });
      const notice = await person.gets('Look? [y/n]');
      // It is answered in the page, where the next one shows too.
      await user.call('preferences.update', { notify: { waiting: 'off' } });
      await call('sessions.input', { id, text: 'y', keys: ['enter'] });
      await until('its going on', async () => (await drover.get(id)).activity !== 'waiting');
      await call('sessions.input', { id, keys: ['enter'] });
      await drover.becomes(id, { activity: 'waiting' });

      await (service === slack
        ? person.say('y', { replyTo: notice })
        : person.command('keys y enter', { replyTo: notice }));
      await person.say('n', { replyTo: await person.gets(/asked something else[^]*Wipe\?/) });
      await drover.sees(id, 'got n');
    },
  );

  test('words never allow a command, and one too long to show has no Allow', async () => {
    const user = await newUser();
    const person = await user.pair(whatsapp);
    const chat = await user.chat('Careful', 'commandsAndEdits');
    const long = (chars: number) => toolCall('bash', { command: `echo ${'x '.repeat(chars / 2)}; echo END` });
    const edit = toolCall('edit', { path: 'README.md', edits: [{ oldText: '# shop', newText: '# store' }] });
    await person.say(`/to Careful ${script.on('Be wordy', edit, long(3000), long(30_000))}`);
    await person.press(await person.gets(/- # shop\n\+ # store/), 'Deny');
    await person.gets('echo END');
    await person.press(await person.gets('Your answer to the above'), 'Deny');
    await person.gets('too long to show');
    const last = await person.gets('Your answer to the above');
    expect(last.buttons.map(({ label }) => label)).toEqual(['Deny']);
    await person.say('yes', { replyTo: last });
    await person.gets('once you have answered');
    expect((await call('approvals.list', { sessionId: chat.id })).items).toHaveLength(1);
  });

  test('a terminal takes only what is pointed at it, with files as paths', async () => {
    const user = await newUser();
    const person = await user.pair(telegram);
    const { mainWorkspaceId: workspaceId } = await user.project();
    const command = ['sh', '-c', 'printf "Go on? [y/n]"; read answer; echo "got $answer"; cat'];
    const { id } = await user.call('sessions.create', { workspaceId, name: 'Installer', command });
    const notice = await person.gets('Go on? [y/n]');
    await person.say('rm -rf it');
    await person.gets('is a terminal, so nothing was typed');
    await person.say('y', { replyTo: notice });
    await drover.sees(id, 'got y');

    const bytes = Buffer.from('\ufeffa;b\r\n', 'utf16le');
    await person.say('look', { replyTo: notice, file: { name: '../../a b.csv', bytes } });
    const path = await until('the path', async () => /\/\S+\/files\/.*\.csv/.exec(await drover.log(id))?.[0]);
    expect(path.startsWith(drover.dataDir) && !path.includes('/../')).toBe(true);
    expect(readFileSync(path)).toEqual(bytes);
    await person.say('', { replyTo: notice, file: { name: 'huge.zip', bytes, size: 21 * 2 ** 20 } });
    await person.gets('huge.zip is over 20 MB');
    await person.say('/keys z enter', { replyTo: notice });
    await drover.sees(id, /^z$/m);
    await person.say('/screen installer');
    await person.gets(/got y[^]*\nz/);
    await person.say('/stop');
    await person.gets('Begin with the name or id');
    await person.say('/stop Installer');
    await drover.becomes(id, { status: 'exited' });
    expect(await drover.log(id)).not.toContain('rm -rf');
  });

  test('in Slack a standing agent answers in a thread, and replies there go to its chat', async () => {
    const user = await newUser();
    const person = await user.pair(slack);
    const project = await user.project();
    const agent = await call('standing.create', {
      name: 'Night owl',
      role: 'Keeps watch',
      projectId: project.id,
    });
    await user.call('preferences.update', { notify: { finished: 'off' } });
    await person.command('agents');
    await person.gets(/Night owl.*Keeps watch/);
    await person.command(`ask night owl ${script.on('Anything new?', 'All is quiet.')}`);
    const answer = await person.gets('All is quiet.');
    await person.say(script.on('And tomorrow?', 'Rain.'), {
      replyTo: answer,
      file: { name: 'sky.txt', bytes: Buffer.from('grey clouds') },
    });
    expect(await person.gets('Rain.')).toMatchObject({
      threadId: answer.id,
      form: { reply_broadcast: 'false' },
    });
    expect(script.timesSeen('And tomorrow?', 'Anything new?')).toBe(1);
    expect(script.timesSeen('And tomorrow?', 'grey clouds')).toBe(1);

    const { sessionId } = await user.call('standing.get', { id: agent.id });
    await person.say('See this', {
      replyTo: answer,
      origin: telegram.url,
      file: { name: 'a.txt', bytes: Buffer.from('a') },
    });
    await person.gets('Slack does not hold this file');
    await person.say(ENDLESS, { replyTo: answer });
    await drover.becomes(sessionId, { activity: 'working' });
    await person.command('stop', { replyTo: answer });
    await person.gets('Its turn was stopped.');
  });

  test('a message that replies to nothing goes to the latest session, and says so', async () => {
    const user = await newUser();
    const person = await user.pair(telegram);
    await person.say('Hello?');
    await person.gets('cannot tell which session');
    const chat = await user.chat('Latest');
    await chat.send(script.on('Begin alone', 'Begun.'));
    await person.gets('Begun.');
    await person.say(script.on('Go further', 'Gone further.'));
    await person.gets('Sent to Latest.');
    await person.gets('Gone further.');
    // Its notice follows the answer, and must not say it again. A later notice shows that its time has passed.
    await user.call('sessions.create', {
      workspaceId: chat.project.mainWorkspaceId,
      name: 'Broken',
      command: ['false'],
    });
    await person.gets('exit code 1');
    expect(person.messages.filter(({ text }) => /Gone further|finished its turn/.test(text))).toHaveLength(1);
  });

  test("a reply to a task's notice is a follow-up", async () => {
    const user = await newUser();
    const person = await user.pair(telegram);
    const project = await user.project();
    const write = (content: string) => toolCall('write', { path: 'note.txt', content });
    await person.say(`/task ${script.on('Write a note', write('one'), 'The note is written.')}`);
    const review = await person.gets('waits for review');
    expect(review.text).toContain('The note is written.');
    await person.say(script.on('Make it two', write('two'), 'It says two now.'), { replyTo: review });
    await person.gets(/waits for review[^]*It says two now/);
    expect((await call('tasks.list', { projectId: project.id })).items).toHaveLength(1);
  });

  test('an agent in a terminal answers with its screen, and its menu takes keys only', async () => {
    const titles = 'titles = { waiting = ["Asking"], working = ["Busy"], idle = ["Ready"] }';
    const command = JSON.stringify(['bash', drover.write('menu.sh', MENU)]);
    writeFileSync(
      `${drover.dataDir}/agents.toml`,
      `[agents.menu]\ncommand = ${command}\nreportsActivity = true\n${titles}`,
    );
    const user = await newUser();
    const person = await user.pair(slack);
    await user.call('preferences.update', { notify: { finished: 'off' } });
    await user.call('sessions.create', {
      workspaceId: (await user.project()).mainWorkspaceId,
      agent: 'menu',
    });
    const notice = await person.gets(/2\. No[^]*!keys 1/);
    await person.say('no', { replyTo: notice });
    await person.gets('nothing was typed');
    await person.command('keys 2', { replyTo: notice });
    await person.gets('chose 2');
  });
});
