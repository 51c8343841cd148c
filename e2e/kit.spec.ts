import { readFileSync } from 'node:fs';
import { unzipSync } from 'fflate';
import { expectAccessible } from './pages/axe';
import { expect, ownServerTest, signedInState } from './pages/fixtures';
import { expectFitsPhone } from './pages/phone';
import { button, chooseFromMenu, dialog, PHONE } from './pages/steps';
import { MCP_SERVER, skillText, startRemote, zipOf } from './support/kit';

const KEY = 'key-51b0e2';
const MARKUP = '<img src=/x onerror=alert(1)>';

const test = ownServerTest.extend({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads the pattern to find dependencies
  remote: async ({}, use) => {
    const remote = await startRemote(KEY);
    await use(remote);
    remote.close();
  },
});
test.use({ ...PHONE, viewport: { width: 320, height: 568 } });

test('the kit on the smallest phone: import, install, switch, export, and check MCP servers @extra', async ({
  page,
  startDrover,
  remote,
}) => {
  const drover = await startDrover();
  await page.context().addCookies((await signedInState(drover)).cookies);
  const shop = await drover.project('shop');
  const row = (name) => page.getByRole('listitem', { name, exact: true });
  const toggle = (name) => page.getByRole('switch', { name, exact: true });
  const show = (name) => page.getByRole('radio', { name, exact: true }).click();
  const submit = async (name) => {
    await button(dialog(page), name).click();
    await expect(dialog(page)).toBeHidden();
  };
  const expectSound = async () => {
    await expectFitsPhone(page);
    await expectAccessible(page);
  };

  await test.step('the offer imports what is chosen, and ends', async () => {
    const mcpServers = { db: { command: 'node', args: [MCP_SERVER] }, unwanted: { command: 'a' } };
    drover.write('.claude.json', JSON.stringify({ mcpServers }));
    await page.goto(`${drover.url}/kit`);
    await button(page, 'Choose what to import').click();
    await page.getByRole('checkbox', { name: 'unwanted' }).uncheck();
    await submit('Import 1');
    await expect(button(page, 'Choose what to import')).toBeHidden();
  });

  await test.step('a repository shows its mistakes, and the rest of it installs', async () => {
    const url = drover.repository('collection', {
      'pdf/SKILL.md': skillText('pdf', `Reads ${MARKUP}`),
      'bad/SKILL.md': '---\nname: bad\n---\nGo',
    });
    await button(page, 'Install').click();
    await page.getByLabel('Repository').fill(url);
    await button(page, 'Look inside').click();
    await expect(dialog(page)).toContainText('bad/SKILL.md has no description');
    await expectAccessible(page);
    await submit('Install 1');
    await expect(row('pdf')).toContainText(MARKUP);
  });

  await test.step('a zip installs, and an export holds both', async () => {
    await button(page, 'Install').click();
    await show('File');
    const buffer = zipOf({ 'prompts/review.md': 'Review $1' });
    await page.getByLabel('A zip').setInputFiles({ name: 'a.zip', mimeType: 'application/zip', buffer });
    await button(page, 'Look inside').click();
    await submit('Install 1');
    const saved = page.waitForEvent('download');
    await chooseFromMenu(page, 'Import and export', 'Export skills and prompts');
    const files = unzipSync(readFileSync(await (await saved).path()));
    expect(Object.keys(files)).toEqual(['skills/pdf/SKILL.md', 'prompts/review.md']);
  });

  await test.step("a project's switch leaves the default alone", async () => {
    await page.getByLabel('Switches for').selectOption('shop');
    await toggle('pdf').click();
    await expect(row('pdf')).toContainText('Off here');
    const isOn = async (projectId?) => (await drover.api.call('skills.list', { projectId })).items[0].enabled;
    expect([await isOn(shop.id), await isOn()]).toEqual([false, true]);
  });

  await test.step('a template is edited, and comes back from a delete', async () => {
    await show('Prompts');
    await chooseFromMenu(page, 'Actions for review', 'Edit');
    await dialog(page).getByLabel('Prompt').fill('Look over $1');
    await submit('Save');
    await chooseFromMenu(page, 'Actions for review', 'Delete');
    await expect(row('review')).toBeHidden();
    await button(page, 'Undo').click();
    await expect(row('review')).toContainText('Look over $1');
  });

  await test.step('a check names a wrong key, and lists the tools once it is right', async () => {
    await show('MCP');
    await button(page, 'Add').click();
    await page.getByLabel('Name').fill('docs');
    await show('HTTP');
    await page.getByLabel('URL').fill(`${remote.url}/mcp`);
    await button(page, 'Add a header').click();
    await page.getByLabel('Header 1').fill('Authorization');
    await page.getByLabel('Value 1').fill('Bearer wrong');
    await expectFitsPhone(page);
    await submit('Save and check');
    await expect(row('docs')).toContainText('refused access (401)');
    await chooseFromMenu(page, 'Actions for db', 'Check');
    await expect(row('db')).toContainText('It has 2 tools.');
    await expectSound();

    await chooseFromMenu(page, 'Actions for docs', 'Edit');
    await expect(page.getByLabel('Value 1')).toHaveValue('');
    await page.getByLabel('Value 1').fill(`Bearer ${KEY}`);
    await submit('Save and check');
    await expect(row('docs')).toContainText('It has 2 tools.');
    await expect(row('unwanted')).toBeHidden();
    await show('Tools');
    await toggle('docs/drop').click();
    await expect(row('docs/drop')).toContainText('Off here');
    await expectFitsPhone(page);
  });
});
