import { expectAccessible } from './pages/axe';
import { expect, test } from './pages/fixtures';
import { button, dialog } from './pages/steps';
import { inPostgres } from './support/in-postgres';

test('the operator reads a trend, ends a session, stops all and resumes @extra', async ({
  page,
  drover,
  start,
}) => {
  await inPostgres(
    drover,
    (
      sql,
    ) => sql`insert into machine_samples (minute, cpu_percent, load, memory_used_bytes, disk_free_bytes, sessions)
      select date_trunc('minute', now()) - n * interval '10 minutes', 42, 1, 1e9, 1e9, 3
      from generate_series(100, 1100) n on conflict do nothing`,
  );
  const [one, two] = [
    await start({ name: 'One', command: ['cat'] }),
    await start({ name: 'Two', command: ['cat'] }),
  ];
  await start({ name: 'Broken', command: ['false'] }).then(({ id }) =>
    drover.becomes(id, { status: 'exited' }),
  );
  await page.goto('/admin');
  await expect(page.getByRole('region', { name: 'Alerts' })).toContainText('admin · Broken');
  await expect(page.getByRole('row', { name: /^One/ })).toContainText(/\d [KM]B/);
  await page.getByText('7 days').click();
  const trend = page.getByRole('slider', { name: 'CPU over time' });
  await expect(trend).toHaveAttribute('max', '83');
  await trend.press('Home');
  await expect(trend).toHaveAttribute('aria-valuetext', /: 42%$/);

  await button(page, 'End One').click();
  await button(dialog(page), 'End session').click();
  await drover.becomes(one.id, { status: 'exited' });

  await button(page, 'Stop all').click();
  await expect(button(dialog(page), 'Stop all')).toBeDisabled();
  await dialog(page).getByRole('textbox').fill('stop all');
  await button(dialog(page), 'Stop all').click();
  await expect(page.getByText('No session is running.')).toBeVisible();
  expect((await drover.get(two.id)).status).toBe('exited');
  await expectAccessible(page);
  await button(page, 'Resume tasks').click();
  await expect(page.getByText('Everyone’s tasks are paused.')).toBeHidden();
});
