import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, ownServerTest as test } from './pages/fixtures';
import { promptsSeen, scriptEdit, scriptEndlessAnswer } from './pages/model-script';
import { button, region, sidebar, signIn } from './pages/steps';
import { TerminalPane } from './pages/terminal';
import { PASSWORD } from './support/drover';
import { MODEL, startModel } from './support/model';

test('the real pi edits a file, and carries on through a killed server and a lost host @extra', async ({
  page,
  startDrover,
}) => {
  const drover = await startDrover();
  const model = await startModel(drover);
  scriptEdit(
    model,
    'Greet the reader',
    { path: 'README.md', from: '# shop', to: '# Hello, shop' },
    'I added a greeting.',
  );
  scriptEdit(model, 'Now louder', { path: 'README.md', from: 'Hello', to: 'HELLO' }, 'It is louder now.');
  scriptEndlessAnswer(model, 'Think for ever');
  model.on({ userMessage: 'Where were we' }, { content: 'At the greeting.' });
  const path = drover.repository('shop');
  const session = async () => (await drover.api.call('sessions.list', {})).items[0];
  async function readme() {
    const workspace = await drover.api.call('workspaces.get', { id: (await session()).workspaceId });
    return readFileSync(join(workspace.path, 'README.md'), 'utf8');
  }
  const terminal = new TerminalPane(page);
  const state = (name) => sidebar(page).getByRole('img', { name });

  await test.step('log in, add a repository and start pi', async () => {
    await page.goto(drover.url);
    await signIn(page, PASSWORD);
    await button(page.getByRole('main'), 'Add a project').click();
    await expect(page.getByLabel('Folder path')).toHaveValue(drover.home);
    await page.getByLabel('Folder path').fill(path);
    await button(page, 'Add this folder').click();
    await page.getByLabel('Agent', { exact: true }).selectOption('pi');
    await page.getByLabel('Prompt').fill('Greet the reader');
    await page.getByLabel('Model', { exact: true }).selectOption(MODEL);
    await button(page, 'Start').click();
    await terminal.shows('I added a greeting.');
    expect(await readme()).toBe('# Hello, shop\n');
    expect(readFileSync(join(path, 'README.md'), 'utf8')).toBe('# shop\n');
  });
  const { pid } = await session();

  await test.step('keys typed while the server is dead are refused, not kept', async () => {
    await drover.killServer();
    await expect(page.getByText('Reconnecting…')).toBeVisible();
    await terminal.run('typed in the dark');
    await expect(page.getByText('What you typed was not sent.')).toBeVisible();
  });

  await test.step('the same process carries on under a new server', async () => {
    await drover.serve();
    await terminal.live();
    await terminal.shows('I added a greeting.');
    await page.keyboard.type('Now louder');
    await page.keyboard.press('Shift+Enter');
    await page.keyboard.type('please');
    await terminal.shows(/Now louder *\n *please/);
    await page.keyboard.press('Enter');
    await terminal.shows('It is louder now.');
    expect(await readme()).toBe('# HELLO, shop\n');
    expect(promptsSeen(model)).toEqual(['Greet the reader', 'Now louder\nplease']);
    expect(await session()).toMatchObject({ pid, status: 'running' });
  });

  await test.step('Esc interrupts it, and its activity settles', async () => {
    await expect(state('Idle')).toBeVisible();
    await terminal.run('Think for ever');
    await expect(state('Working')).toBeVisible();
    await page.keyboard.press('Escape');
    await expect(state('Idle')).toBeVisible();
  });

  await test.step('after the host dies, one click resumes the conversation', async () => {
    process.kill(await drover.hostPid(), 'SIGKILL');
    await expect(page.getByText('Lost when the machine restarted')).toBeVisible();
    await terminal.reload();
    await terminal.shows('It is louder now.');
    await sidebar(page).getByRole('link', { name: 'Home' }).click();
    await button(region(page, 'Recently ended'), 'Resume').click();
    await region(page, 'Live').getByRole('link', { name: 'Greet the reader' }).click();
    await expect(state('Idle')).toBeVisible();
    await terminal.live();
    await terminal.shows('I added a greeting.');
    await terminal.run('Where were we');
    await terminal.shows('At the greeting.');
    expect(promptsSeen(model)).toEqual([
      'Greet the reader',
      'Now louder\nplease',
      'Think for ever',
      'Where were we',
    ]);
    expect((await session()).pid).not.toBe(pid);
  });
  await model.stop();
});
