import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expectAccessible } from './pages/axe';
import { card, conversation, messageBox, said, say, scriptSteps } from './pages/chat';
import { idle, test } from './pages/chat-scene';
import { expect } from './pages/fixtures';
import { promptsSeen, scriptEndlessAnswer } from './pages/model-script';
import { button, chooseFromMenu, dialog, shortcut, sidebar } from './pages/steps';
import { CHECKOUT } from './support/drover';

const HOSTILE = `<img src="/nowhere" onerror="window.ran = 1"><script>window.ran = 1</script>

![chart](https://images.invalid/a.png?secret) ![own](/icon-192.png) [script](javascript:window.ran=1)
[data](data:text/html,hi) [local](/api/v1/sessions) [web](https://example.invalid/) <a href="https://a.invalid">raw</a>

| Tea | Price |
| --- | ----- |
| Sencha | 4 |

\`\`\`js
const tag = '</code><b>';
\`\`\`

${'> '.repeat(300)}deep`;

test('a chat with the real pi: approve, steer, retry, attach, branch, search and pause', async ({
  page,
  scene: { drover, model, project },
}) => {
  const log = conversation(page);
  const queued = page.getByRole('list', { name: 'Queued messages' });
  const inProject = (name) => join(project.path, name);

  await test.step('an edit waits on its card, through a reload, and its turn leads to its changes', async () => {
    scriptSteps(model, 'Greet the reader', [
      {
        reasoning: 'The title is bare.',
        content: 'One line will do.',
        call: ['edit', { path: 'README.md', edits: [{ oldText: '# shop', newText: '# Hello, shop' }] }],
      },
      { content: 'I added a **greeting**.', usage: { prompt_tokens: 12_800, completion_tokens: 20 } },
    ]);
    await page.goto(drover.url);
    await page.getByLabel('Agent', { exact: true }).selectOption('pi');
    await expect(page.getByLabel('Open as')).toHaveValue('terminal');
    await page.getByLabel('Open as').selectOption('chat');
    await page.getByLabel('Workspace', { exact: true }).selectOption(project.mainWorkspaceId);
    await button(page, 'More options').click();
    await expect(page.getByRole('switch', { name: 'Skip permissions' })).not.toBeChecked();
    await page.getByRole('switch', { name: 'Drover’s tools' }).click();
    await page.getByLabel('Prompt').fill('Greet the reader');
    await page.getByRole('combobox', { name: 'Model' }).selectOption('scripted/other');
    await page.getByLabel('Prompt').press('Enter');
    await messageBox(page).fill('a draft');
    await expect(card(page, 'Approval')).toBeVisible();
    expect((await drover.api.call('sessions.list', {})).items).toMatchObject([{ droverTools: true }]);
    await page.reload();
    await expect(card(page, 'Approval').locator('[data-kind=added]')).toHaveText('# Hello, shop');
    await expect(messageBox(page)).toHaveValue('a draft');
    await button(log, 'Thought').click();
    await expect(said(page, 'thinking').getByRole('paragraph')).toHaveText('The title is bare.');
    await expectAccessible(page);
    expect(readFileSync(inProject('README.md'), 'utf8')).toBe('# shop\n');

    await button(log, 'Allow').click();
    await expect(card(page, 'Edit README.md').getByRole('img', { name: 'Allowed by admin' })).toBeVisible();
    await expect(log.locator('strong')).toHaveText('greeting');
    expect(model.getLastRequest().body.model).toBe('other');
    await expect(said(page, 'turn')).toContainText(/K tokens · \$0\.0[1-9]/);
    await expect(page.getByRole('button', { name: 'Context 10% full' })).toBeVisible();
    writeFileSync(inProject('later.txt'), 'Not of that turn\n');
    await log.getByRole('button', { name: '1 file changed' }).click();
    await expect(page.getByRole('complementary').locator('[data-kind=added]')).toHaveText(['# Hello, shop']);
    await button(page, 'Close the side panel').click();
  });

  await test.step('output shows while a command runs; messages are queued, taken back and steer', async () => {
    const command = 'echo started $((6 * 7)); until [ -e go ]; do sleep 0.05; done';
    scriptSteps(model, 'Run it', [{ call: ['bash', { command }] }]);
    model.on({ userMessage: 'Mind the tests' }, { content: 'Minded.' });
    model.on({ userMessage: 'Then rest' }, { content: 'Resting.' });
    await say(page, 'Run it');
    await expect(card(page, 'Approval')).toContainText(command);
    await button(log, 'Allow').click();
    await expect(log.getByText('started 42')).toBeVisible();
    await say(page, 'Never mind', 'Alt+Enter');
    await button(queued, 'Take back').click();
    await expect(messageBox(page)).toHaveValue('Never mind');
    await say(page, 'Then rest', 'Alt+Enter');
    await say(page, 'Mind the tests');
    await expect(queued.getByRole('listitem')).toHaveText([/^Then rest/, /^Mind the tests/]);
    writeFileSync(inProject('go'), '');
    await expect(log.getByText('Resting.')).toBeVisible();
    await expect(said(page, 'user')).toHaveText([
      'Greet the reader',
      'Run it',
      'Mind the tests',
      'Then rest',
    ]);
    await expect(queued).toBeHidden();
  });

  await test.step('an answer streams through a killed server, whole, until Esc stops it', async () => {
    scriptEndlessAnswer(model, 'Think for ever');
    await say(page, 'Think for ever');
    const answer = said(page, 'assistant').last();
    await expect(answer).toContainText('Let me think.');
    await drover.killServer();
    await expect(page.getByText('Reconnecting…')).toBeVisible();
    const before = (await answer.textContent()).length;
    await drover.serve();
    await expect.poll(async () => (await answer.textContent()).length).toBeGreaterThan(before + 30);
    expect('Let me think. '.repeat(5000).startsWith(await answer.textContent())).toBe(true);
    await messageBox(page).press('Escape');
    await expect(said(page, 'turn').last()).toContainText('Stopped');
  });

  await test.step('a cut stream is retried, and hostile Markdown stays text', async () => {
    const asked = { userMessage: 'Show the page' };
    model.on(asked, { content: 'Half. '.repeat(20) }, { chunkSize: 6, latency: 5, truncateAfterChunks: 6 });
    await say(page, 'Show the page');
    await expect(log.getByRole('alert')).toContainText('the connection was cut');
    const answer = said(page, 'assistant').last();
    await expect(answer).toHaveText(/^Half.*This answer was cut off$/);
    await expect(sidebar(page).getByRole('img', { name: 'Failed' })).toBeVisible();
    model.prependFixture({ match: asked, response: { content: HOSTILE }, chunkSize: 200 });
    await button(log.getByRole('alert'), 'Retry').click();
    await expect(answer).toContainText('> > deep');
    await expect(answer).toContainText('<script>window.ran = 1</script>');
    await expect(answer.getByRole('cell')).toHaveText(['Sencha', '4']);
    await expect(answer.locator('img, script, b')).toHaveCount(0);
    const links = await answer.locator('a').evaluateAll((all) => all.map(({ href }) => href));
    expect(links).toEqual(['https://images.invalid/a.png?secret', 'https://example.invalid/']);
    expect(await page.evaluate(() => window.ran)).toBeUndefined();
    await button(answer, 'Copy the code').click();
    expect(await page.evaluate(() => navigator.clipboard.readText())).toBe("const tag = '</code><b>';");
    await expect(button(log, 'Retry')).toBeHidden();
    await idle(page);
  });

  await test.step('files are attached and mentioned, for the model that was chosen', async () => {
    model.on({ userMessage: 'Compare' }, { content: 'They are alike.' });
    await page.getByRole('combobox', { name: 'Model' }).selectOption('Default');
    await expect(page.getByText('This chat keeps its last model.')).toBeVisible();
    await page.getByRole('combobox', { name: 'Model' }).selectOption('scripted/model');
    await page.getByRole('combobox', { name: 'Thinking level' }).selectOption('high');
    drover.write('notes.txt', 'Oolong costs 5');
    drover.write('huge.txt', 'x'.repeat(10 * 2 ** 20 + 1));
    const files = [
      join(drover.home, 'notes.txt'),
      join(CHECKOUT, 'public/icon-192.png'),
      join(drover.home, 'huge.txt'),
    ];
    await page.locator('input[type=file]').setInputFiles(files);
    await expect(page.getByText('huge.txt is larger than 10 MB.')).toBeVisible();
    await expect(page.getByRole('button', { name: /^Remove / })).toHaveCount(2);
    await say(page, 'Compare @pric');
    await expect(messageBox(page)).toHaveValue('Compare @"docs/price list.md" ');
    await messageBox(page).press('Enter');
    await expect(log.getByText('They are alike.')).toBeVisible();
    await expect(log.getByRole('img', { name: 'icon-192.png' })).toHaveJSProperty('naturalWidth', 192);
    const request = model.getLastRequest().body;
    expect(request).toMatchObject({ model: 'model', reasoning_effort: 'high' });
    expect(JSON.stringify(request.messages.at(-1))).toMatch(/Oolong costs 5.*data:image\/png/);
    await idle(page);
  });

  await test.step('a slash command asks questions, which are answered on their cards', async () => {
    await say(page, '/order');
    await button(card(page, 'Question'), 'Oolong').click();
    await page.getByLabel('Your answer').fill('50');
    await page.getByLabel('Your answer').press('Enter');
    await expect(said(page, 'notice').last()).toHaveText('50 g of Oolong');
    await idle(page);
  });

  await test.step('it branches, and a search finds the branch that was left', async () => {
    model.on({ userMessage: 'Another way' }, { content: 'So be it.' });
    await chooseFromMenu(page, 'Session actions', 'Branches');
    await dialog(page)
      .getByRole('button', { name: /^Greet the reader/ })
      .click();
    await expect(said(page, 'user')).toHaveText(['Greet the reader']);
    await say(page, 'Another way');
    await expect(log.getByText('So be it.')).toBeVisible();
    expect(promptsSeen(model)).toEqual(['Greet the reader', 'Another way']);

    await shortcut(page, 'K');
    await dialog(page).getByRole('combobox').fill('resting');
    await page.keyboard.press('Enter');
    await expect(page.locator('mark')).toHaveText(/^Resting/);
    await expectAccessible(page);
    await page.getByRole('list', { name: 'Messages' }).getByRole('link').click();
    await expect(log.locator('[data-sought]')).toHaveText('Resting.');
    await expect(log.locator('[data-sought]')).toBeInViewport();
    await expect(page.getByText('This is another branch')).toBeVisible();
    await button(page, 'Latest').click();
    await expect(said(page, 'user')).toHaveText(['Greet the reader', 'Another way']);

    await button(said(page, 'turn').last(), 'Turn actions').click();
    await page.getByRole('menuitem', { name: 'Edit the prompt' }).click();
    await expect(messageBox(page)).toHaveValue('Another way');
    await expect(said(page, 'user')).toHaveText(['Greet the reader']);
    await page.locator('[data-front=true][data-removed=false]').getByRole('button', { name: 'Undo' }).click();
    await expect(said(page, 'user')).toHaveText(['Greet the reader', 'Another way']);
  });

  await test.step('it is exported, paused by its budget, forked and compacted', async () => {
    const download = page.waitForEvent('download');
    await chooseFromMenu(page, 'Session actions', 'Export as Markdown');
    expect(readFileSync(await (await download).path(), 'utf8')).toContain('So be it.');
    await page.getByRole('button', { name: 'Usage and budget' }).click();
    await page.getByLabel('Budget in dollars').fill('0.01');
    await button(dialog(page), 'Save').click();
    await button(page, 'Raise the budget').click();
    await page.getByLabel('Budget in dollars').fill('');
    await button(dialog(page), 'Save').click();
    await expect(button(page, 'Raise the budget')).toBeHidden();

    await button(said(page, 'turn').first(), 'Turn actions').click();
    await page.getByRole('menuitem', { name: 'Fork from here' }).click();
    await expect(page.getByRole('tab')).toHaveCount(2);
    await expect(said(page, 'user')).toHaveText(['Greet the reader']);
    await say(page, '/comp');
    await expect(messageBox(page)).toHaveValue('/compact ');
    model.prependFixture({
      match: { predicate: ({ tools }) => !tools?.length },
      response: { content: 'The reader was greeted.' },
    });
    await messageBox(page).press('Enter');
    await expect(said(page, 'notice')).toHaveText(/^Compacted/);
    await button(log, 'Compacted').click();
    await expect(said(page, 'notice')).toContainText('The reader was greeted.');
  });

  await test.step('archived, it can only be read, until it is restored', async () => {
    await idle(page);
    await chooseFromMenu(page, 'Session actions', 'Archive');
    await expect(messageBox(page)).toBeHidden();
    await expect(said(page, 'user')).toHaveText(['Greet the reader']);
    await button(page, 'Restore').click();
    await expect(messageBox(page)).toBeVisible();
  });

  await test.step("the project's policy is set on its page, where the choice of a chat is remembered", async () => {
    await page.goto(`${drover.url}/projects/${project.id}`);
    await expect(page.getByLabel('Open as')).toHaveValue('chat');
    await page.getByLabel('Approvals').selectOption('Ask for commands only');
    await expect(page.getByLabel('Approvals')).toHaveValue('commands');
  });
});
