import { card, chatWithPast, conversation, messageBox, ordinaryPast, said } from './pages/chat';
import { test } from './pages/chat-scene';
import { expect } from './pages/fixtures';
import { withRole } from './pages/role';
import { button } from './pages/steps';

test('a long chat opens at its end, and keeps the place of a reader who scrolls back @extra', async ({
  page,
  scene: { drover, model, project },
}) => {
  const tool = (kind, title) => ({ role: 'tool', tool: { name: kind, kind, title, input: '', diffs: [] } });
  const delegated = [
    { role: 'user', text: 'Delegate it.' },
    {
      role: 'plan',
      plan: [
        { text: 'Look', status: 'done' },
        { text: 'Leap', status: 'pending' },
      ],
    },
    tool('agent', 'Find the totals'),
    { ...tool('read', 'cart.js'), under: 2 },
  ];
  const { id } = await chatWithPast(drover, { workspaceId: project.mainWorkspaceId }, [
    ...ordinaryPast(200),
    delegated,
  ]);
  const log = conversation(page);
  await page.goto(`${drover.url}/sessions/${id}`);
  await expect(card(page, 'Plan')).toContainText('1 of 2 done');
  await expect(said(page, 'turn').last()).toBeInViewport();
  await expect(said(page, 'turn').last()).toContainText('cost unknown');
  await expect(card(page, 'Read cart.js')).toBeHidden();
  await log.getByRole('button', { name: 'Find the totals' }).click();
  await expect(card(page, 'Subagent Find the totals').getByRole('group')).toHaveText(/cart\.js/);
  await expect(said(page, 'user')).toHaveCount(10);

  const reading = log.getByText('Question 32.');
  const top = () => reading.evaluate((row) => Math.round(row.getBoundingClientRect().top));
  const before = await reading.evaluate((row) => {
    row.closest('[role=log]').scrollTop = 0;
    return Math.round(row.getBoundingClientRect().top);
  });
  await expect(said(page, 'user')).toHaveCount(20);
  await expect.poll(async () => Math.abs((await top()) - before)).toBeLessThan(2);
  model.on({ userMessage: 'From elsewhere' }, { content: 'Heard.' });
  await drover.api.call('sessions.prompt', { id, text: 'From elsewhere' });
  await expect(log.getByText('Heard.')).toBeAttached();
  expect(Math.abs((await top()) - before)).toBeLessThan(2);
  await button(page, 'Latest').click();
  await expect(log.getByText('Heard.')).toBeInViewport();

  await withRole(drover, 'viewer', async () => {
    await page.goto(`${drover.url}/sessions/${id}?at=11`);
    await expect(log.locator('[data-sought]')).toHaveText('Question 3.');
    await expect(log.locator('[data-sought]')).toBeInViewport();
    await expect(messageBox(page)).toBeHidden();
    await expect(async () => {
      await log.evaluate((list) => (list.scrollTop = list.scrollHeight));
      await expect(log.getByText('Heard.')).toBeAttached({ timeout: 200 });
    }).toPass();
    const questions = ordinaryPast(200).map(([{ text }]) => text);
    await expect(said(page, 'user')).toHaveText([...questions, 'Delegate it.', 'From elsewhere']);
  });
});
