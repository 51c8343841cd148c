import { readFileSync } from 'node:fs';
import { expectAccessible } from './pages/axe';
import { card, conversation, messageBox, scriptSteps } from './pages/chat';
import { test as chatTest } from './pages/chat-scene';
import { expect, test } from './pages/fixtures';
import { addPerson, fillNewPassword, refusalsOf, strangerPage, THEIR_PASSWORD, unique } from './pages/people';
import { expectFitsPhone } from './pages/phone';
import { button, chooseFromMenu, dialog, PHONE, region, sidebar } from './pages/steps';
import { TerminalPane } from './pages/terminal';

const row = (page, name) => page.getByRole('listitem', { name, exact: true });

test('someone is invited, joins, watches a shared session, is seen there, and loses it at once', async ({
  page,
  newPage,
  start,
}) => {
  const name = unique('guest');
  const session = await start({ name: 'demo', command: ['cat'] });
  await page.goto('/admin/people');
  await button(page, 'Invite someone').click();
  await expect(dialog(page)).toContainText('They get a shell as the server’s account');
  await button(page, 'Make the link').click();
  const link = await dialog(page)
    .getByText(/\/join#/)
    .innerText();
  await button(page, 'Done').click();

  const guest = await strangerPage(newPage);
  const refused = refusalsOf(guest);
  await guest.goto(link);
  await expect(guest.getByText('You are invited as a member')).toBeVisible();
  await guest.getByLabel('Username').fill(name);
  await fillNewPassword(guest);
  await button(guest, 'Join').click();
  await expect(row(page, name)).toContainText('Not isolated');
  await expect(guest.getByText('Add your first project')).toBeVisible();

  await sidebar(page).getByRole('link', { name: 'demo' }).click();
  const own = await new TerminalPane(page).live();
  await chooseFromMenu(page, 'Session actions', 'Share');
  await dialog(page).getByLabel('Username').fill(name);
  await button(dialog(page), 'Share').click();
  await expect(row(page, name)).toBeVisible();
  await button(page, 'Close').click();

  await region(guest, 'Shared with you').getByRole('link', { name: 'demo' }).click();
  const watched = await new TerminalPane(guest).live();
  await expect(guest.getByText('To type here, ask admin.')).toBeVisible();
  await expect(page.getByRole('status', { name: `Also here: ${name} (watching)` })).toBeVisible();
  await own.run('for all to see');
  await watched.shows('for all to see');
  await expect(button(guest, 'Show Files')).toBeHidden();
  expect(refused).toEqual([]);

  await chooseFromMenu(page, 'Session actions', 'Share');
  await button(page, `Stop sharing with ${name}`).click();
  await expect(guest.getByText('This session is no longer shared with you')).toBeVisible();
  await expect(guest.locator('[data-terminal]')).toHaveCount(0);
  await expect(sidebar(guest).getByText(session.name)).toBeHidden();
  await expect(page.locator('[aria-label^="Also here"]')).toHaveCount(0);
});

test('a shared project offers only what its share allows, and follows a change @extra', async ({
  page,
  drover,
  newPage,
  project,
  start,
}) => {
  const session = await start({ name: 'demo', command: ['cat'] });
  const { page: guest, username } = await addPerson({ drover, newPage }, unique('guest'));
  const refused = refusalsOf(guest);
  await page.goto(`/projects/${project.id}`);
  await chooseFromMenu(page, 'Project actions', 'Share');
  await dialog(page).getByLabel('Username').fill('nobody');
  await button(dialog(page), 'Share').click();
  await expect(dialog(page).getByRole('alert')).toContainText('There is no user called nobody');
  await dialog(page).getByLabel('Username').fill(username.toUpperCase());
  await button(dialog(page), 'Share').click();
  await expect(row(page, username)).toBeVisible();
  await expectAccessible(page);

  await guest.goto(`/projects/${project.id}`);
  await expect(guest.getByText('Shared by admin, to view only')).toBeVisible();
  await expect(guest.getByRole('form', { name: 'Start work' })).toBeHidden();
  await expect(button(guest, 'Add a variable')).toBeHidden();
  const terminal = await TerminalPane.open(guest, session);
  await expect(guest.getByText('Watch only.')).toBeVisible();
  await terminal.run('unheard');

  await page.getByLabel(`What ${username} can do`).selectOption('Work');
  await expect(guest.getByText('Watch only.')).toBeHidden();
  await expect(button(guest, 'New shell in this workspace')).toBeVisible();
  await terminal.live();
  await terminal.run('heard');
  await terminal.expect('view').toBe('heard\nheard');
  await guest.goto(`/workspaces/${project.mainWorkspaceId}/files?path=README.md`);
  await expect(guest.getByText('README.md').first()).toBeVisible();
  await expect(guest.getByRole('main').getByTitle('Shared by admin, to work in')).toBeVisible();
  expect(refused).toEqual([]);

  await button(page, `Stop sharing with ${username}`).click();
  await expect(guest.getByText('There is no such workspace')).toBeVisible();
  await expect(guest.getByText('README.md')).toHaveCount(0);
  await guest.goto('/admin/people');
  await expect(guest.getByText('This page is for admins')).toBeVisible();
  await expect(sidebar(guest).getByRole('link', { name: 'Admin' })).toBeHidden();
});

test('an admin adds, protects, disables and deletes people, also on a phone @extra', async ({ newPage }) => {
  const page = await newPage({ ...PHONE, viewport: { width: 320, height: 568 } });
  const [name, team] = [unique('<b>user'), unique('team')];
  await page.goto('/admin/people');
  await button(page, 'Add a team').click();
  await page.getByLabel('Name', { exact: true }).fill(team);
  await button(page, 'Save').click();
  await button(page, 'Add a user').click();
  await page.getByLabel('Username').fill(name);
  await fillNewPassword(page);
  await dialog(page).getByLabel('Team').selectOption(team);
  await expect(dialog(page).getByText('They get a shell')).toBeVisible();
  await expectAccessible(page);
  await page.getByLabel('Role').selectOption('Viewer');
  await expect(dialog(page).getByText('They get a shell')).toBeHidden();
  await expect(dialog(page).getByLabel('OS account')).toBeHidden();
  await button(page, 'Add user').click();
  await expect(row(page, name)).toContainText(`Viewer · ${team}`);

  await chooseFromMenu(page, `Actions for ${name}`, 'Disable');
  await button(page, 'Disable').click();
  await expect(row(page, name)).toContainText('Disabled');
  await chooseFromMenu(page, `Actions for ${name}`, 'Protect from deletion');
  await expect(row(page, name)).toContainText('Protected');
  await expectFitsPhone(page);
  await expectAccessible(page);
  await chooseFromMenu(page, `Actions for the team ${team}`, 'Delete');
  await expect(
    dialog(page)
      .getByRole('status')
      .getByText(/protected/),
  ).toBeVisible();
  await button(page, 'Cancel').click();

  await chooseFromMenu(page, `Actions for ${name}`, 'Stop protecting');
  await expect(row(page, name)).not.toContainText('Protected');
  await chooseFromMenu(page, `Actions for the team ${team}`, 'Delete');
  await expect(page.getByRole('list', { name: 'What is deleted' })).toContainText(name);
  await expect(button(page, 'Delete for good')).toBeDisabled();
  await page.getByLabel('to confirm').fill(team);
  await button(page, 'Delete for good').click();
  await expect(dialog(page)).toBeHidden();
  await expect(row(page, name)).toBeHidden();
});

test('a revoked invitation says so, and a recovery key sets a password once @extra', async ({
  page,
  drover,
  newPage,
}) => {
  const note = unique('note');
  const { url } = await drover.api.call('invitations.create', { note });
  const stranger = await strangerPage(newPage);
  await stranger.goto(url);
  await expect(button(stranger, 'Join')).toBeVisible();
  await expectAccessible(stranger);
  await page.goto('/admin/people');
  await button(row(page, note), 'Revoke').click();
  await button(dialog(page), 'Revoke').click();
  await expect(page.getByText('None is open')).toBeVisible();
  await stranger.reload();
  await expect(stranger.getByText('or was taken back')).toBeVisible();

  const { page: viewer, username } = await addPerson({ drover, newPage }, unique('viewer'), {
    role: 'viewer',
  });
  await viewer.goto('/');
  await expect(viewer.getByText('Nothing is shared with you yet')).toBeVisible();
  await button(sidebar(viewer), 'Go to…').click();
  await expect(viewer.getByRole('option', { name: 'Settings: API keys' })).toBeVisible();
  await expect(viewer.getByRole('option', { name: /Start work|Webhooks|Providers/ })).toHaveCount(0);
  await viewer.goto('/settings');
  await expect(viewer.getByLabel('Pages of Settings').getByRole('link')).toHaveText([
    'General',
    'Messengers',
    'API keys',
    'Extensions',
    'Server',
  ]);
  await button(viewer, 'Make a key').click();
  await viewer.getByLabel('Your password').fill(THEIR_PASSWORD);
  await button(viewer, 'Make the key').click();
  const [saved] = await Promise.all([viewer.waitForEvent('download'), button(viewer, 'Download').click()]);
  const [key] = /\w{4}(-\w{4}){6}/.exec(readFileSync(await saved.path(), 'utf8'));

  async function recover(on) {
    await on.getByRole('link', { name: 'Forgot your password?' }).click();
    await on.getByLabel('Recovery key').fill(key.toLowerCase());
    await on.getByLabel('Username').fill(username);
    await fillNewPassword(on, 'another password entirely');
    await button(on, 'Set password and sign in').click();
  }
  await stranger.goto('/login');
  await recover(stranger);
  await expect(stranger.getByText('your recovery key is used up')).toBeVisible();
  // The old login has ended, which takes its page to the login by itself.
  await recover(viewer);
  await expect(viewer.getByText('the key has been used')).toBeVisible();
  await expectAccessible(viewer);
});

chatTest(
  'a chat shared by itself is watched on a phone, then typed in @extra',
  async ({ newPage, scene }) => {
    const { drover, model, project } = scene;
    scriptSteps(model, 'Greet', [
      { call: ['edit', { path: 'README.md', edits: [{ oldText: '# shop', newText: '# Hello' }] }] },
      { content: 'Greeted.' },
    ]);
    scriptSteps(model, 'Thanks', [{ content: 'A pleasure.' }]);
    const fields = { workspaceId: project.mainWorkspaceId, kind: 'chat', agent: 'pi', prompt: 'Greet' };
    const { id } = await drover.session(undefined, { ...fields, name: 'greeter' });
    const { page, username } = await addPerson({ drover, newPage }, 'guest', {}, PHONE);
    const share = (access) =>
      drover.api.call('shares.set', { projectId: project.id, sessionId: id, user: username, access });
    const refused = refusalsOf(page);
    await share('read');
    await page.goto(drover.url);
    await expect(page.getByText('Shared by admin')).toBeVisible();
    await page.getByRole('link', { name: 'greeter' }).tap();
    await expect(card(page, 'Approval')).toBeVisible();
    await expect(page.getByText('Watch only.')).toBeVisible();
    await expect(messageBox(page)).toBeHidden();
    const allow = card(page, 'Approval').getByRole('button', { name: /^Allow/ });
    await expect(allow).toHaveCount(0);

    await share('write');
    await allow.first().tap();
    await expect(conversation(page)).toContainText('Greeted.');
    await messageBox(page).pressSequentially('Thanks @READ');
    await button(page, 'Send').tap();
    await expect(conversation(page)).toContainText('A pleasure.');
    expect(refused).toEqual([]);
  },
);
