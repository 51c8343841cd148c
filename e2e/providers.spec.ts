import { readFileSync } from 'node:fs';
import { expectAccessible } from './pages/axe';
import { expect, test as base } from './pages/fixtures';
import { expectFitsPhone } from './pages/phone';
import { button, chooseFromMenu, dialog, PHONE, region } from './pages/steps';
import { Endpoint } from './support/endpoint';
import { Script } from './support/script';

const KEY = 'sk-Zq7vK2mXw9RtB4n8';

const test = base.extend({
  endpoint: async ({ drover }, use) => {
    const script = await new Script().start();
    script.on('What can you do', 'I can read and edit files.');
    const endpoint = Object.assign(await new Endpoint().start(script.mock), { key: KEY });
    await use(endpoint);
    for (const { name } of (await drover.api.call('providers.list', {})).items)
      await drover.api.call('providers.delete', { name });
    endpoint.stop();
    await script.mock.stop();
  },
});
test.use({ ...PHONE, viewport: { width: 320, height: 568 } });

test('from no key to a first answer, and on to what it used @extra', async ({ page, drover, endpoint }) => {
  const guide = region(page, 'Connect a model');
  async function check() {
    await expectFitsPhone(page);
    await expectAccessible(page);
  }

  await test.step('a task for pi warns that it has no model, and leads to the guide', async () => {
    const { id } = await drover.project('modelless');
    await page.goto('/tasks');
    await button(page, 'New task').tap();
    await dialog(page).getByRole('link', { name: 'Connect a model' }).tap();
    await expect(guide).toBeVisible();
    await expect(region(page, 'Your own GPUs')).toBeHidden();
    await drover.api.call('projects.remove', { id });
  });

  await test.step('the guide names a wrong address and a wrong key', async () => {
    await page.goto('/');
    await button(guide, 'Set up').tap();
    await button(guide, 'LiteLLM').tap();
    await guide.getByLabel('Address').fill(endpoint.url);
    await guide.getByLabel('API key').fill('sk-mistyped');
    await button(guide, 'Test and save').tap();
    await button(guide, 'Use that address').tap();
    await button(guide, 'Test and save').tap();
    await expect(guide).toContainText('refused the key');
    await check();
  });

  await test.step('the right key leads to an answer', async () => {
    await guide.getByLabel('API key').fill(`LITELLM_API_KEY="${KEY}"`);
    await button(guide, 'Test and save').tap();
    await expect(guide.getByRole('status')).toHaveText('LiteLLM is saved, and litellm/small answers.');
    drover.write('playground/mine.txt', 'Not for the guide to take');
    await button(guide, 'Start the chat').tap();
    await expect(page.getByText('I can read and edit files.')).toBeVisible();
  });
  const id = new URL(page.url()).pathname.split('/').at(-1);

  await test.step('Providers tests the stored key, and keeps it when prices are added', async () => {
    await page.goto('/providers');
    await button(page, 'Test LiteLLM').tap();
    await expect(page.getByText('It works: litellm/small')).toBeVisible();
    await expect(page.getByText('To use a subscription')).toBeVisible();
    await expect(guide).toBeHidden();
    await check();
    await chooseFromMenu(page, 'Actions for LiteLLM', 'Edit');
    await button(page, 'large No prices').tap();
    await page.getByLabel('Input price').fill('$100');
    await page.getByLabel('Output price').fill('400');
    await button(page, 'Save').tap();
    await expect(dialog(page)).toBeHidden();
  });

  await test.step('Usage sums the cost that is known, and calls the rest unknown', async () => {
    const row = (name) => page.getByRole('row', { name });
    await drover.api.call('sessions.update', { id, tags: ['client:acme'] });
    await drover.api.call('chats.update', { id, model: 'litellm/large' });
    await drover.api.call('sessions.prompt', { id, text: 'Thank you', wait: true, timeoutSeconds: 50 });
    await page.goto('/usage');
    await expect(row('litellm/large')).toContainText('1.05K$0.12');
    await expect(row('litellm/small')).toContainText('1.05KUnknown');
    await expect(row('playground-2')).toContainText('2.1K≥ $0.12');
    await expect(row('acme')).toContainText('2.1K≥ $0.12');
    await check();

    await page.getByLabel('Model', { exact: true }).selectOption('litellm/small');
    const chart = page.getByRole('slider', { name: 'Tokens by day' });
    await expect(chart).toHaveAttribute('aria-valuetext', /: 1\.05K · 1 turn$/);
    await expect(page.getByRole('main')).not.toContainText('$0');
    const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'Export CSV').tap()]);
    expect(download.suggestedFilename()).toMatch(/^usage-by-turn-.*\.csv$/);
    expect(
      readFileSync(await download.path(), 'utf8')
        .trim()
        .split('\r\n')
        .slice(1),
    ).toEqual([expect.stringMatching(/"playground-2".*,1000,50,0,0,"unknown",/)]);
  });
});

test('a prompt for a pi with no model waits for one, and then starts @extra', async ({
  page,
  drover,
  endpoint,
}) => {
  const { id } = await drover.api.call('projects.create', { empty: true, name: 'first' });
  await page.goto('/');
  await page.getByLabel('Project', { exact: true }).selectOption(id);
  await page.getByLabel('Prompt').fill('What can you do');
  await button(page, 'Start').tap();
  await button(dialog(page), 'Close').tap();
  await expect(page.getByLabel('Prompt')).toHaveValue('What can you do');

  await button(page, 'Start').tap();
  await button(dialog(page), 'LiteLLM').tap();
  await dialog(page).getByLabel('Address').fill(`${endpoint.url}/v1`);
  await dialog(page).getByLabel('API key').fill(KEY);
  await expectFitsPhone(page);
  await button(dialog(page), 'Test and save').tap();
  await expect(page.getByText('I can read and edit files.')).toBeVisible();
  const { workspaceId } = await drover.get(new URL(page.url()).pathname.split('/').at(-1));
  expect(await drover.api.call('workspaces.get', { id: workspaceId })).toMatchObject({ isMain: false });
});
