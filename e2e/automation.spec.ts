import { hire } from './pages/crew';
import { expect, test } from './pages/fixtures';
import { button, chooseFromMenu, dialog, region, sidebar } from './pages/steps';

test('children show under their parent; inputs are queued, metadata is edited, and a tag is driven @extra', async ({
  page,
  drover,
  project,
}) => {
  const lead = await hire(drover, drover.api, { workspaceId: project.mainWorkspaceId, name: 'lead' });
  const own = await lead.call('workspaces.create', { projectId: project.id, prompt: 'cart' });
  const cart = await hire(drover, lead, {
    workspaceId: own.id,
    name: 'cart',
    tags: ['crew'],
    metadata: { old: '1' },
  });
  const idle = await hire(drover, lead, { workspaceId: lead.workspaceId, name: 'docs', tags: ['crew'] });
  const { id } = cart;

  await page.goto('/');
  const children = sidebar(page).getByRole('list', { name: 'Started by lead' });
  await expect(children.getByRole('listitem')).toHaveText(['cart', 'docs']);
  await expect(sidebar(page).locator(`[href="/workspaces/${own.id}"]`)).toHaveAccessibleName(/^Workspace /);
  await page.getByRole('group', { name: 'Started by lead' }).getByRole('link', { name: 'cart' }).click();
  const pane = region(page, 'Session cart');
  await expect(pane.getByRole('link', { name: 'Started by lead' })).toHaveAttribute(
    'href',
    `/sessions/${lead.id}`,
  );

  await button(pane, 'Metadata: 1').click();
  await expect(dialog(page).getByRole('definition')).toHaveText('1');
  await button(dialog(page), 'Edit').click();
  await button(dialog(page), 'Add a value').click();
  await page.getByLabel('Name 2').fill('ticket');
  await page.getByLabel('Value 2').fill('<b>7</b>');
  await button(dialog(page), 'Remove old').click();
  await cart.call('sessions.update', { id, metadata: { meanwhile: 'kept' } });
  await button(dialog(page), 'Save').click();
  await expect(dialog(page)).toBeHidden();
  expect((await drover.get(id)).metadata).toEqual({ ticket: '<b>7</b>', meanwhile: 'kept' });

  for (const text of ['later', 'never']) await lead.call('driving.send', { id, text, queue: true });
  await button(pane, 'Inputs: 2 queued').click();
  await dialog(page).getByLabel('Text').fill('urgent');
  await dialog(page).getByLabel('Priority').fill('5');
  await button(dialog(page), 'Queue').click();
  const queued = dialog(page).getByRole('listitem');
  await expect(queued).toHaveText([/^urgentPriority 5admin/, /^laterlead/, /^never/]);
  await button(queued.last(), 'Take back').click();
  await expect(queued).toHaveCount(2);
  await cart.rest();
  await expect(queued).toHaveCount(0);
  expect(await drover.sees(id, 'got later')).toMatch(/got urgent.*got later$/s);

  await page.goto(`/projects/${project.id}?tag=crew`);
  await button(page, 'Send to all').click();
  await dialog(page).getByLabel('Text').fill('wrap up');
  await dialog(page).getByRole('switch').click();
  await button(dialog(page), 'Send').click();
  await expect(dialog(page).getByRole('listitem')).toHaveText(['cartQueued', 'docsQueued']);
  await drover.sees(id, 'got wrap up');
  await button(dialog(page), 'Done').click();
  await button(page, 'End all').click();
  await button(dialog(page), 'End all').click();
  await expect(dialog(page)).toHaveAccessibleName('Ended: 2 of 2 sessions');
  await button(dialog(page), 'Done').click();
  expect((await drover.get(lead.id)).status).toBe('running');

  await children.getByTitle(idle.name).click();
  await button(page, 'Inputs: 1 not sent').click();
  await expect(queued).toHaveText(/^wrap up.*Not sent\. The session ended/);
});

test('messages show live with their replies and states, and a person writes and answers @extra', async ({
  page,
  drover,
  project,
}) => {
  const workspaceId = project.mainWorkspaceId;
  const [lead, cart] = await Promise.all(
    ['lead', 'cart'].map((name) => hire(drover, drover.api, { workspaceId, name })),
  );
  const threads = page.getByRole('list', { name: 'Messages' }).getByRole('listitem');
  await page.goto(`/messages?session=${cart.id}`);
  await expect(page.getByText('No messages match')).toBeVisible();

  const long = `<i>Slow?</i>${'\nmore'.repeat(9)}\nthe end`;
  const { request } = await lead.call('messages.ask', {
    to: cart.id,
    text: long,
    delivery: 'inbox',
    timeoutSeconds: 0.1,
  });
  await expect(threads).toHaveText([/<i>Slow\?<\/i>.*more…Show allUnreadTimed out$/s]);
  await button(page, 'Show all').click();
  await expect(threads).toContainText('the end');

  const asking = cart.call('messages.ask', { to: lead.id, text: 'Which coupon?', timeoutSeconds: 120 });
  await expect(threads.first()).toContainText('Queued for its promptWaiting for a reply');
  await button(page, 'Reply to cart').click();
  await dialog(page).getByLabel('Your reply').fill('SPRING');
  await button(dialog(page), 'Reply').click();
  expect((await asking).reply).toMatchObject({ text: 'SPRING', from: { name: 'admin' } });
  await cart.call('messages.reply', { id: request.id, text: 'Yes.' });
  await expect(threads).toHaveText([/Slow.*Timed out.*Yes\.UnreadLate$/s, /Which coupon.*SPRING$/]);

  await button(page, 'Send a message').click();
  await dialog(page).getByLabel('Message').fill('Mind the tests');
  await dialog(page).getByLabel('Both').click();
  await button(dialog(page), 'Send').click();
  await expect(threads.first()).toContainText('Mind the testsQueued for its promptUnread');
  await drover.api.call('sessions.kill', { id: cart.id });
  await expect(threads.first()).toContainText('Did not reach its prompt. The session ended');
});

test('a store is searched and edited, and neither a conflict nor a deletion loses a value', async ({
  page,
  drover,
  project,
}) => {
  const projectId = project.id;
  const key = 'results/100% <b>';
  const set = (key, value) => drover.api.call('store.set', { projectId, key, value });
  const stored = async () => (await drover.api.call('store.get', { projectId, key })).value;
  const rows = page.getByRole('list', { name: 'Keys' }).getByRole('listitem');
  await page.goto(`/projects/${projectId}/store`);
  await button(page, 'Add a key').click();
  await dialog(page).getByLabel('Key').fill('plan');
  await dialog(page).getByLabel('Value').fill('first');
  await button(dialog(page), 'Save').click();
  await expect(rows).toHaveText([/^plan.*first$/]);
  await set(key, 'a\r\nb');
  await expect(rows).toHaveCount(2);
  await page.getByRole('searchbox').fill('results/');
  await expect(rows).toHaveCount(1);
  await expect(page).toHaveURL(/prefix=results%2F$/);

  await chooseFromMenu(page, `Actions for ${key}`, 'Edit');
  await dialog(page).getByLabel('Value').fill('mine\ntoo');
  await set(key, 'theirs');
  await button(dialog(page), 'Save').click();
  await expect(dialog(page).getByRole('status')).toContainText('theirs');
  expect(await stored()).toBe('theirs');
  await button(dialog(page), 'Replace it with mine').click();
  await expect(rows).toContainText('mine');

  await chooseFromMenu(page, `Actions for ${key}`, 'Delete');
  await expect(page.getByText('No key starts with that')).toBeVisible();
  await button(page, 'Undo').click();
  await expect(rows).toHaveCount(1);
  expect(await stored()).toBe('mine\r\ntoo');
});

test('a loop is shown until a person lets it go on, and a thread outlasts its page @extra', async ({
  page,
  drover,
  project,
}) => {
  const workspaceId = project.mainWorkspaceId;
  const pair = await Promise.all(
    ['ping', 'pong'].map((name) => hire(drover, drover.api, { workspaceId, name })),
  );
  let last = await pair[0].call('messages.send', { to: pair[1].id, text: 'Round 0.' });
  const answer = (round) => pair[round % 2].call('messages.reply', { id: last.id, text: `Round ${round}.` });
  for (let round = 1; round < 100; round++) last = await answer(round);
  await expect(answer(100)).rejects.toThrow('looks like a loop');

  await page.goto('/inbox');
  await page.locator(`main a[href="/messages?session=${pair[0].id}"]`).click();
  await expect(page.getByText('ping and pong may be in a loop.')).toBeVisible();
  const said = page.getByRole('article');
  await expect(said).toContainText(['Round 49.', 'Round 97.', 'Round 98.', 'Round 99.']);
  await button(page, 'Show older messages').click();
  await button(page, 'Show 96 earlier').click();
  await expect(said).toHaveCount(100);

  await button(page, 'Let them go on').click();
  await expect(page.getByText('may be in a loop.')).toBeHidden();
  await answer(100);
  await expect(said.last()).toContainText('Round 100.');
});
