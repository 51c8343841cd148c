import { readFileSync } from 'node:fs';
import { expectAccessible } from './pages/axe';
import { expect, test } from './pages/fixtures';
import { expectFitsPhone } from './pages/phone';
import { button, chooseFromMenu, dialog, PHONE } from './pages/steps';

test('a key is made and stopped, a quota is set, and the audit tells of both @extra', async ({
  page,
  newPage,
  drover,
  start,
}) => {
  const { call } = drover.api;
  const phone = await newPage(PHONE);
  async function look() {
    await expectAccessible(page);
    if (await dialog(page).isVisible()) return;
    await phone.goto(page.url());
    await expect(phone.locator('main .card li').first()).toBeVisible();
    await expectFitsPhone(phone);
  }

  try {
    await page.goto('/settings/keys');
    await button(page, 'Make a key').click();
    await dialog(page).getByLabel('Name').fill('Nightly <b>CI</b>');
    await dialog(page).getByLabel('It can').selectOption('Queue tasks');
    await dialog(page).getByRole('button', { name: 'Choose its permissions' }).click();
    await expect(dialog(page).getByLabel('tasks:write')).toBeChecked();
    await look();
    await button(dialog(page), 'Make the key').click();
    const key = await dialog(page).getByText(/^drv_/).textContent();
    const status = async () =>
      (await drover.fetch('/tasks', { headers: { authorization: `Bearer ${key}` } })).status;
    expect(await status()).toBe(200);
    await button(dialog(page), 'Done').click();
    await chooseFromMenu(page, 'Actions for Nightly <b>CI</b>', 'Suspend');
    await expect(page.getByText('Suspended')).toBeVisible();
    expect([await status(), await status()]).toEqual([401, 401]);
    await look();

    await start({ name: 'Build', command: ['cat'] });
    await page.goto('/admin/quotas');
    await button(page, 'Set limits for admin').click();
    await dialog(page).getByLabel('Running sessions').fill('1');
    await dialog(page).getByLabel('Spend in dollars').fill('12.5');
    await look();
    await button(dialog(page), 'Save').click();
    await expect(page.getByText('of $12.50')).toBeVisible();
    await expect(dialog(page)).toBeHidden();
    await expect(start({ command: ['cat'] })).rejects.toThrow('the quota is 1');
    await look();

    await page.goto('/admin/audit');
    await page.locator('summary', { hasText: 'This API key is suspended.' }).first().click();
    await look();
    await button(page, 'Only this key').click();
    await expect(page.locator('summary', { hasText: 'changed the quota' })).toHaveCount(0);
    const saved = page.waitForEvent('download');
    await chooseFromMenu(page, 'Export and retention', 'Export as CSV');
    const csv = readFileSync(await (await saved).path(), 'utf8');
    expect([csv.includes('admin (key Nightly <b>CI</b>)'), csv.includes('quota')]).toEqual([true, false]);
    await chooseFromMenu(page, 'Export and retention', 'Retention');
    await dialog(page).getByLabel('Days for refusals').fill('30');
    await button(dialog(page), 'Save').click();
    await expect(dialog(page)).toBeHidden();
    expect(await call('audit.getRetention', {})).toEqual({ changeDays: null, accessDays: 30 });
  } finally {
    await call('quotas.set', { userId: (await call('auth.me', {})).id, sessions: null, spendUsd: null });
    for (const { id } of (await call('keys.list', {})).items) await call('keys.revoke', { id });
  }
});
