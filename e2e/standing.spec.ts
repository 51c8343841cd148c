import { renameSync } from 'node:fs';
import { expectAccessible } from './pages/axe';
import { said } from './pages/chat';
import { test } from './pages/chat-scene';
import { expect } from './pages/fixtures';
import { expectFitsPhone } from './pages/phone';
import { button, chooseFromMenu, dialog, goToMore } from './pages/steps';
import { bareRepository } from './support/standing';

test('a standing agent: set up in two sittings, talk, edit, go back, schedule, push, delete and restore @extra', async ({
  page,
  scene: { drover, model },
}) => {
  test.slow();
  const { call } = drover.api;
  const tab = (name) =>
    page.getByRole('navigation', { name: 'Views of Ada' }).getByRole('link', { name }).click();
  const box = (name) => page.getByRole('textbox', { name, exact: true });
  async function look() {
    await expectAccessible(page);
    const size = page.viewportSize();
    await page.setViewportSize({ width: 360, height: 740 });
    await expectFitsPhone(page);
    await page.setViewportSize(size);
  }

  await page.goto(drover.url);
  await goToMore(page, 'Standing agents');
  await expect(button(page, 'Set one up')).toBeVisible();
  await look();
  await button(page, 'Set one up').click();
  await box('Name').fill('Ada');
  await box('Role').fill('Mind the <b>releases</b>.');
  await page.getByRole('combobox', { name: 'Works' }).selectOption({ label: 'For shop' });
  await look();
  await button(page, 'Next').click();
  await box('Limits').fill('Never publish.');
  await button(page, 'Finish later').click();
  await expect(page.getByText('Continue set-up')).toBeVisible();
  await page.evaluate(() => sessionStorage.clear());
  await page.reload();
  await page.getByRole('link', { name: 'Ada' }).click();
  await expect(box('Limits')).toHaveValue('Never publish.');
  await button(page, 'Next').click();
  await box('About you').fill('I am Sam.');
  await button(page, 'Next').click();
  await page.getByRole('radio', { name: 'Edits freely' }).check();
  await look();
  await button(page, 'Finish').click();
  await expect(page.getByText('shop · pi · Edits freely')).toBeVisible();

  const note = {
    id: 'note',
    name: 'mcp__drover__remember',
    arguments: '{"note":"Releases are on Tuesdays."}',
  };
  model.on({ userMessage: 'Tuesdays', toolCallId: 'note' }, { content: 'I will remember.' });
  model.on({ userMessage: 'Tuesdays' }, { toolCalls: [note] });
  await box('Message to Ada').fill('We release on Tuesdays');
  await button(page, 'Send').click();
  await expect(said(page, 'assistant')).toHaveText('I will remember.');
  await expect(page.getByText('drover: remember')).toBeVisible();
  await expect(page.getByPlaceholder('Message Ada')).toBeVisible();
  await chooseFromMenu(page, 'Session actions', 'Open its standing agent');
  await expect(page.getByRole('switch', { name: 'In a new chat' })).toBeVisible();
  await look();

  await tab('Files');
  await expect(box('AGENT.md')).toHaveValue(/<b>releases<\/b>[^]*Never publish/);
  await page.getByRole('radio', { name: 'MEMORY.md' }).click();
  await expect(box('MEMORY.md')).toHaveValue(/- Releases are on Tuesdays/);
  await box('MEMORY.md').fill('Nothing.\n');
  const [{ id }] = (await call('standing.list', {})).items;
  await call('standing.remember', { id, note: 'Written meanwhile.' });
  await expect(page.getByText('MEMORY.md has changed since you began')).toBeVisible();
  await look();
  await button(page, 'Replace').click();
  await expect(button(page, 'Save')).toBeDisabled();

  await tab('History');
  await page.getByRole('button', { name: 'Edit MEMORY.md' }).click();
  await expect(page.locator('[data-kind=removed]').last()).toHaveText('- Written meanwhile.');
  await look();
  await button(page, 'Go back to before this').click();
  await expect(page.getByRole('button', { name: 'Edit MEMORY.md' })).toHaveCount(2);

  await tab('Schedules');
  await button(page, 'New schedule').click();
  await box('Title').fill('Morning report');
  await box('Prompt').fill('Say what is open.');
  await look();
  await button(dialog(page), 'Save').click();
  await expect(page.getByRole('listitem', { name: 'Morning report' })).toContainText('shop · Ada');
  await look();

  await tab('Settings');
  const remote = bareRepository(drover, 'ada');
  await box('Remote').fill(remote);
  await button(page, 'Set and push').click();
  await expect(page.getByText('In step, as of')).toBeVisible();
  renameSync(remote, `${remote}.away`);
  await call('standing.remember', { id, note: 'While it was away.' });
  await expect(
    page.getByRole('alert').filter({ hasText: 'does not appear to be a git repository' }),
  ).toBeVisible();
  await look();
  renameSync(`${remote}.away`, remote);
  await button(page, 'Sync now').click();
  await expect(page.getByText('In step, as of')).toBeVisible();

  await chooseFromMenu(page, 'Actions for Ada', 'Archive');
  await expect(page.getByText('It is archived')).toBeVisible();
  await chooseFromMenu(page, 'Actions for Ada', 'Delete');
  await expect(dialog(page)).toContainText('It can be restored from its remote.');
  await button(dialog(page), 'Delete').click();
  await button(page, 'Restore from a remote').click();
  await box('Remote').fill(remote);
  await page.getByRole('combobox', { name: 'Works' }).selectOption({ label: 'For shop' });
  await look();
  await button(dialog(page), 'Restore').click();
  await tab('Files');
  await page.getByRole('radio', { name: 'MEMORY.md' }).click();
  await expect(box('MEMORY.md')).toHaveValue(/Tuesdays[^]*Written meanwhile[^]*While it was away/);
  await call('standing.create', { name: 'Bo', role: 'Keeps my reading list.', draft: true });
  await goToMore(page, 'Standing agents');
  await expect(page.getByRole('listitem', { name: 'Ada' })).toContainText('Pushed');
  await look();
});
