import { expect, ownServerTest as test } from './pages/fixtures';
import { button, dialog, signIn } from './pages/steps';

test('from the set-up link to a changed password and signing out', async ({ page, newPage, startDrover }) => {
  const drover = await startDrover({ password: null });
  const [setupLink] = /http\S+\/setup\S+/.exec(drover.output);
  const alert = page.locator('form').getByRole('alert');
  const home = page.getByText('Add your first project');

  await test.step('the set-up link sets the first password, once', async () => {
    await page.goto(drover.url);
    await expect(page.getByText('Open the one-time set-up link')).toBeVisible();
    await page.goto(setupLink);
    await page.getByLabel('New password').fill('first password');
    await page.getByLabel('Repeat the password').fill('first passwodr');
    await page.keyboard.press('Enter');
    await expect(alert).toContainText('differ');
    await page.getByLabel('Repeat the password').fill('first password');
    await page.keyboard.press('Enter');
    await expect(home).toBeVisible();
    await page.goto(setupLink);
    await expect(page.getByText('works only once')).toBeVisible();
  });

  const other = await newPage();
  await test.step('signing in returns to the page that was asked for', async () => {
    await other.goto(`${drover.url}/activity?kind=logins`);
    await signIn(other, 'not the password');
    await expect(other.locator('form').getByRole('alert')).toContainText(
      'The username or password is wrong.',
    );
    await signIn(other, 'first password');
    await expect(other).toHaveURL(`${drover.url}/activity?kind=logins`);
    await expect(other.getByText('refused a sign-in')).toBeVisible();
  });

  await test.step('a new password ends every login', async () => {
    await page.goto(`${drover.url}/settings`);
    await expect(page.getByText('Signed in as admin')).toBeVisible();
    await button(page, 'Change password').click();
    await page.getByLabel('Current password').fill('a wrong guess');
    await page.getByLabel('New password').fill('second password');
    await page.getByLabel('Repeat the password').fill('second password');
    await button(dialog(page), 'Change password').click();
    await expect(alert).toContainText('The current password is wrong.');
    await page.getByLabel('Current password').fill('first password');
    await page.keyboard.press('Enter');
    await expect(page.getByText('Your password is changed.')).toBeVisible();
    await expect(other).toHaveURL(/\/login/);
    await other.close();
  });

  await test.step('a link cannot lead away after signing in, and signing out locks the pages', async () => {
    await page.goto(
      `${drover.url}/login?next=${encodeURIComponent(drover.url.replace('http://127.0.0.1', '//localhost'))}`,
    );
    await signIn(page, 'second password');
    await expect(home).toBeVisible();
    await expect(page).toHaveURL(`${drover.url}/`);
    await page.getByRole('link', { name: 'Settings' }).click();
    await button(page, 'Sign out').click();
    await expect(page).toHaveURL(`${drover.url}/login`);
    await page.goto(`${drover.url}/settings`);
    await expect(button(page, 'Sign in')).toBeVisible();
  });
});
