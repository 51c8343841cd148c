import { asker } from './pages/asking';
import { expect, test } from './pages/fixtures';
import { button, dialog, region, sidebar } from './pages/steps';
import { TerminalPane } from './pages/terminal';

const inboxOf = (drover) => async () => (await drover.api.call('inbox.list', {})).items;

test('what you look at does not call you, until you walk away', async ({ page, drover, start }) => {
  await page.clock.install();
  const watched = await start(asker('Now?', { name: 'watched', onEnter: true }));
  const terminal = await TerminalPane.open(page, watched);
  await page.evaluate(() => {
    window.titles = new Set();
    const watch = { subtree: true, childList: true, characterData: true };
    new MutationObserver(() => titles.add(document.title)).observe(document.head, watch);
  });
  await terminal.run('go');
  await expect.poll(inboxOf(drover)).toMatchObject([{ title: 'watched', seenAt: expect.any(String) }]);
  expect(await page.evaluate(() => [...titles].filter((title) => title.startsWith('(')))).toEqual([]);

  await page.clock.fastForward('01:05');
  await expect(page).toHaveTitle('(1) watched · Drover');
  await drover.api.call('sessions.input', { id: watched.id, text: 'yes\rend\r' });
  await expect.poll(inboxOf(drover)).toMatchObject([{ kind: 'finished', seenAt: null }]);
  await expect(sidebar(page).getByRole('link', { name: 'Inbox 1 need you' })).toBeVisible();
  await page.mouse.move(700, 400);
  await expect.poll(inboxOf(drover)).toEqual([]);
  await expect(page).toHaveTitle('watched · Drover');
});

test('the inbox counts on the icon, is dismissed, and follows the settings', async ({
  page,
  drover,
  project,
  start,
}) => {
  await page.addInitScript(() => (navigator.setAppBadge = async (count) => (window.badge = count)));
  await page.goto('/settings');
  const calls = region(page, 'What calls you');
  await calls.getByLabel('Waiting').selectOption('Inbox only');
  await calls.getByLabel('Project').selectOption(project.id);
  await expect(calls.getByLabel('Waiting').locator(':checked')).toHaveText('As usual: Inbox only');
  await calls.getByLabel('Finished').selectOption('Off');
  await expect
    .poll(() => drover.api.call('preferences.get', {}))
    .toMatchObject({ notify: { waiting: 'inbox' }, notifyByProject: { [project.id]: { finished: 'off' } } });

  await drover.becomes((await start({ name: 'fine', command: ['true'] })).id, { status: 'exited' });
  await start(asker('Run <b>it</b>?'));
  await start({ name: 'broken', command: ['false'] });
  await sidebar(page).getByRole('link', { name: 'Inbox 2 need you' }).click();
  const rows = page.getByRole('main').getByRole('listitem');
  await expect(rows).toHaveText([/asker.*shop.*Run <b>it<\/b>\?/, /broken.*exit code 1/]);
  await expect.poll(() => page.evaluate(() => window.badge)).toBe(2);

  await button(page, 'Dismiss broken').click();
  await expect(page).toHaveTitle('(1) Inbox · Drover');
  await button(page, 'Dismiss all').click();
  await expect(dialog(page)).toContainText('1 unanswered question');
  await button(dialog(page), 'Dismiss all').click();
  await expect(page.getByText('Nothing needs you')).toBeVisible();
  await expect.poll(() => page.evaluate(() => window.badge)).toBe(0);
  await drover.api.call('preferences.update', { notify: {}, notifyByProject: {} });
});
