import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, ownServerTest as test } from './pages/fixtures';
import { promptsSeen, scriptEdit } from './pages/model-script';
import { commentOn, diffOf } from './pages/review';
import { button, dialog, signIn } from './pages/steps';
import { TerminalPane } from './pages/terminal';
import { PASSWORD } from './support/drover';
import { unpack } from './support/files';
import { startModel } from './support/model';

test('two real agents work apart, one answers a comment, and both are merged and downloaded @extra', async ({
  page,
  startDrover,
}) => {
  const drover = await startDrover();
  const model = await startModel(drover);
  scriptEdit(model, 'Raise the price', { path: 'price.js', from: '10', to: '15' }, 'It costs 15.');
  scriptEdit(model, 'Greet the reader', { path: 'README.md', from: '# shop', to: '# Hello' }, 'It greets.');
  scriptEdit(model, 'Too dear', { path: 'price.js', from: '15', to: '12' }, 'Fair enough, it costs 12.');
  const project = await drover.project('shop', {
    'README.md': '# shop\n',
    'price.js': 'export const price = 10;\n',
  });
  const terminal = new TerminalPane(page);
  await page.goto(drover.url);
  await signIn(page, PASSWORD);

  await test.step('each starts from Home in a workspace of its own', async () => {
    for (const [prompt, answer] of [
      ['Raise the price', 'It costs 15.'],
      ['Greet the reader', 'It greets.'],
    ]) {
      await page.getByRole('link', { name: 'Home' }).click();
      await page.getByLabel('Agent', { exact: true }).selectOption('pi');
      await page.getByLabel('Prompt').fill(prompt);
      await button(page, 'Start').click();
      await terminal.shows(answer);
    }
    expect(drover.git(project.path, 'status', '--porcelain')).toBe('');
  });
  const [greeter, pricer] = (await drover.api.call('sessions.list', {})).items;
  const review = ({ workspaceId }) => page.goto(`${drover.url}/workspaces/${workspaceId}/changes`);

  await test.step('a comment reaches one of them, and its answer shows in the diff', async () => {
    await review(pricer);
    const price = diffOf(page, 'price.js');
    await expect(price.locator('mark')).toHaveText(['10', '15']);
    await expect(page.getByText('0 of 1 file viewed')).toBeVisible();
    await expect(button(page, 'Last turn')).toBeVisible();
    await commentOn(price, 1, 'Too dear');
    await button(page, 'Send 1 comment').click();
    await button(dialog(page), 'Send 1 comment').click();
    await expect(price.locator('mark')).toHaveText(['10', '12']);
    await expect(price.getByRole('article')).toContainText(/Sent .*Too dear/);
    await drover.sees(pricer.id, 'Fair enough, it costs 12.');
    expect(promptsSeen(model)).toEqual([
      'Raise the price',
      expect.stringContaining('"price.js", line 1:\n> export const price = 15;\nToo dear'),
    ]);
    await expect(page.getByRole('option', { name: /^Agent’s turn/ })).toBeAttached();
    await button(page, 'Last turn').click();
    await expect(price.locator('mark')).toHaveText(['15', '12']);
  });

  await test.step('a conflict with the base goes to the other', async () => {
    model.on({ userMessage: 'conflicts with main' }, { content: 'I will sort it out.' });
    drover.write('shop/README.md', '# Goodbye\n');
    drover.git(project.path, 'commit', '-am', 'Say goodbye');
    await review(greeter);
    await button(page, 'Merge…').click();
    await button(dialog(page), 'Merge').click();
    await button(page, 'Hand to the agent').click();
    await drover.sees(greeter.id, 'I will sort it out.');
    expect(promptsSeen(model)).toEqual(['Greet the reader', expect.stringContaining('- "README.md"')]);
    drover.git(project.path, 'revert', '--no-edit', 'HEAD');
  });

  await test.step('both are merged', async () => {
    for (const session of [pricer, greeter]) {
      await review(session);
      await button(page, 'Merge…').click();
      await button(dialog(page), 'Merge').click();
      await expect(dialog(page)).toContainText('Merged into main');
    }
  });

  await test.step('the main workspace downloads with the work of both', async () => {
    await page.goto(`${drover.url}/workspaces/${project.mainWorkspaceId}/files`);
    const download = page.waitForEvent('download');
    await button(page, 'Workspace files').click();
    await page.getByRole('menuitem', { name: 'Download workspace' }).click();
    const top = join(unpack(drover, readFileSync(await (await download).path())), 'shop');
    expect(
      Object.fromEntries(readdirSync(top).map((name) => [name, readFileSync(join(top, name), 'utf8')])),
    ).toEqual({
      'README.md': '# Hello\n',
      'price.js': 'export const price = 12;\n',
    });
  });
  await model.stop();
});
