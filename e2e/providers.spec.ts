import { readFileSync } from 'node:fs';
import { expectAccessible } from './pages/axe';
import { expect, test as base } from './pages/fixtures';
import { expectFitsPhone } from './pages/phone';
import { button, PHONE, region } from './pages/steps';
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

test('from no key to a first answer, and on to what it used', async ({ page, endpoint }) => {
  const guide = region(page, 'Connect a model');
  async function check() {
    await expectFitsPhone(page);
    await expectAccessible(page);
  }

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
    await button(guide, 'Start the chat').tap();
    await expect(page.getByText('I can read and edit files.')).toBeVisible();
  });

  await test.step('Providers tests the stored key', async () => {
    await page.goto('/providers');
    await button(page, 'Test LiteLLM').tap();
    await expect(page.getByText('It works: litellm/small')).toBeVisible();
    await expect(page.getByText('To use a subscription')).toBeVisible();
    await expect(guide).toBeHidden();
    await check();
  });

  await test.step('Usage counts the tokens, and calls the cost unknown', async () => {
    await page.goto('/usage');
    await expect(page.getByRole('slider', { name: 'Tokens by day' })).toHaveAttribute(
      'aria-valuetext',
      /1\.05K/,
    );
    await expect(page.getByRole('row', { name: 'litellm/small' })).toContainText('Unknown');
    await expect(page.getByRole('row', { name: 'playground' })).toContainText('1.05K');
    await expect(page.getByRole('main')).not.toContainText('$0');
    await check();
    const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'Export CSV').tap()]);
    expect(readFileSync(await download.path(), 'utf8')).toMatch(/"playground".*,1000,50,0,0,"unknown",/);
  });
});
