import { expectAccessible } from './pages/axe';
import { expect, test } from './pages/fixtures';
import { expectFitsPhone } from './pages/phone';
import { button, dialog, PHONE, shortcut } from './pages/steps';

/** Each page, with something that shows once it has loaded. */
async function furnish({ project, start }) {
  const name = 'A name that is much too long for any one line of a phone, and goes on and on';
  const session = await start({
    name,
    tags: ['one', 'two'],
    command: ['sh', '-c', 'printf "Go on? [y/n]"; cat'],
  });
  await start({ name: 'broken', command: ['false'] });
  return [
    ['/', 'text=It failed with exit code 1'],
    ['/inbox', 'text=It failed with exit code 1'],
    ['/pair', 'text=Install the app'],
    ['/projects', 'text=1 running'],
    [`/projects/${project.id}`, 'main >> text=broken'],
    [`/projects/${project.id}/store`, 'text=The store is empty'],
    ['/standing-agents', 'text=No standing agents yet'],
    ['/standing-agents/new', 'text=Your answers become'],
    ['/messages', 'text=No messages yet'],
    ['/settings/extensions', 'text=No extensions yet'],
    ['/settings/messengers', 'text=The quickest'],
    ['/settings/webhooks', 'text=No webhooks yet'],
    ['/settings/keys', 'text=No API keys yet'],
    ['/settings/quotas', 'text=Running sessions'],
    ['/admin/quotas', 'text=Running sessions'],
    ['/admin/audit', 'main >> summary'],
    ['/activity', 'text=ended with exit code 1'],
    ['/admin', 'th >> text=A name that'],
    ['/more', 'main >> text=Admin'],
    ['/settings', 'text=Signed in as admin'],
    ['/settings/agents', 'text=Declare your own agents'],
    ['/settings/server', 'text=Allowed roots'],
    ['/admin/machines', 'text=which no other can join'],
    ['/admin/people', 'text=None is open'],
    ['/admin/pods', 'text=No pods yet'],
    ['/admin/backups', 'text=No backups yet'],
    ['/api/docs', 'summary >> text=sessions/{id}/kill'],
    ['/nowhere', 'text=There is no page here'],
    [`/sessions/${session.id}`, '[data-link=live]'],
  ];
}

test('axe finds nothing on any page, in either theme @extra', async ({ page, project, start }) => {
  for (const [address, loaded] of await furnish({ project, start })) {
    await page.goto(address);
    await expect(page.locator(loaded).first()).toBeVisible();
    await expectAccessible(page);
  }
  await shortcut(page, 'K');
  await dialog(page).getByRole('combobox').fill('add a project');
  await expectAccessible(page);
  await page.keyboard.press('Enter');
  await expect(page.getByLabel('Folder path')).not.toHaveValue('');
  await expectAccessible(page);
  // Left open, the page would go to the login by itself, and cut this navigation short.
  await page.goto('about:blank');
  await page.context().clearCookies();
  await page.goto('/login');
  await expect(button(page, 'Sign in')).toBeVisible();
  await expectAccessible(page);
});

test('on the smallest phone every page fits, with controls that a thumb can hit @extra', async ({
  newPage,
  project,
  start,
}) => {
  const page = await newPage({ ...PHONE, viewport: { width: 320, height: 568 } });
  for (const [address, loaded] of await furnish({ project, start })) {
    await page.goto(address);
    await expect(page.locator(loaded).first()).toBeVisible();
    await expectFitsPhone(page);
  }
  await page.getByRole('navigation', { name: 'Tab bar' }).getByRole('link', { name: 'Projects' }).tap();
  await expect(page.getByRole('heading', { name: 'Projects' })).toBeVisible();
});

test('the theme follows the system until one is chosen, which is set before any bundle runs', async ({
  page,
}) => {
  const html = page.locator('html');
  await page.emulateMedia({ colorScheme: 'dark' });
  await page.goto('/settings');
  await expect(page.getByText('Signed in as admin')).toBeVisible();
  await expect(html).toHaveAttribute('data-theme', 'dark');
  await page.emulateMedia({ colorScheme: 'light' });
  await expect(html).toHaveAttribute('data-theme', 'light');
  await page.getByLabel('Dark').click();
  await page.route('**/_next/**/*.js', (route) => route.abort());
  await page.reload();
  await expect(html).toHaveAttribute('data-theme', 'dark');
});

test('the API reference needs no login, and shows the fields of a route', async ({ page, context }) => {
  await context.clearCookies();
  await page.goto('/api/docs');
  await page.getByLabel('Filter routes').fill('post /sessions/{id}/prompt');
  await page.locator('summary').click();
  await expect(page.getByText('"steer" | "followUp"')).toBeVisible();
});
