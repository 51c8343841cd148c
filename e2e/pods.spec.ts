// The Pods page, against a real sshd. `POD_SHOTS=FOLDER` saves a picture of each step.
import { expectAccessible } from './pages/axe';
import { expect, test } from './pages/fixtures';
import { expectFitsPhone } from './pages/phone';
import { button, chooseFromMenu, DESKTOP, dialog, PHONE, region } from './pages/steps';
import { TerminalPane } from './pages/terminal';
import { provideSshd, TestPod } from './support/pod';
import { Script } from './support/script';

let pod, script;
test.afterEach(() => Promise.all([pod?.dispose(), script?.mock.stop()]));

test('an admin adds a pod, runs a model on it and removes it @extra', async ({ page, newPage, drover }) => {
  const { lack } = provideSshd();
  test.skip(Boolean(lack), lack);
  [pod, script] = [await new TestPod().start(), await new Script().start()];
  pod.admit(drover);
  pod.write('model-url', script.mock.url);
  async function inspect(step) {
    const { POD_SHOTS } = process.env;
    await expectAccessible(page);
    if (POD_SHOTS) await page.screenshot({ path: `${POD_SHOTS}/${step}.png` });
    await page.setViewportSize(PHONE.viewport);
    if (POD_SHOTS) await page.screenshot({ path: `${POD_SHOTS}/${step}-phone.png` });
    await page.setViewportSize(DESKTOP.viewport);
  }

  await page.goto('/admin/pods');
  await button(page, 'Add a pod').click();
  await page.getByLabel('Name').fill('h100');
  await page.getByLabel('SSH command').fill(`${pod.ssh} -o StrictHostKeyChecking=no`);
  await button(dialog(page), 'Add').click();
  await expect(dialog(page)).toContainText('changes how the host key is checked');
  await inspect('1-add');
  await page.getByLabel('SSH command').fill(pod.ssh);
  await button(dialog(page), 'More options').click();
  await page.getByLabel('Version of vLLM').fill('0.12.0');
  await button(dialog(page), 'More options').click();
  await button(dialog(page), 'Add').click();
  await expect(dialog(page)).toContainText(pod.fingerprint);
  await inspect('2-key');
  await button(page, 'Trust this key').click();

  const card = region(page, 'h100');
  pod.write('installing');
  await button(card, 'Set up').click();
  const terminal = new TerminalPane(page);
  await terminal.shows('Downloading torch');
  await inspect('3-setup');
  await terminal.run('');
  await expect(card).toContainText('vLLM 0.12.0');

  await expect(card).toContainText('It is ready, and runs no model.');
  await expect(button(card, 'Hide the set-up')).toBeVisible();
  await button(card, 'Start a model').click();
  await expect(dialog(page)).toContainText('Does not fit. It needs 8 GPUs');
  await page.getByRole('radio', { name: 'qwen3-coder-30b' }).check();
  await inspect('4-start');
  pod.write('loading');
  await button(dialog(page), 'Start').click();
  const row = card.getByRole('listitem', { name: 'qwen3-coder-30b' });
  await expect(row).toContainText('Loading safetensors');
  await expect(button(card, 'Hide the set-up')).toBeHidden();
  await button(row, 'Log of qwen3-coder-30b').click();
  await expect(row.getByRole('log')).toContainText('Loading safetensors');
  pod.remove('loading');
  await expect(row.getByRole('log')).toContainText('Application startup complete');
  await button(row, 'Test qwen3-coder-30b').click();
  await button(page, 'Send').click();
  await expect(dialog(page)).toContainText('Noted.');
  await inspect('5-test');
  await button(dialog(page), 'Close').click();

  await button(card, 'Start a model').click();
  await page.getByRole('radio', { name: 'Another model' }).check();
  await page.getByLabel('Model', { exact: true }).fill('acme/<b>tiny');
  await page.getByLabel('Arguments for vLLM').fill('--max-modle-len 8');
  await inspect('6-other');
  await button(dialog(page), 'Start').click();
  const failed = card.getByRole('listitem', { name: 'b-tiny' });
  await expect(failed).toContainText('acme/<b>tiny');
  await expect(failed).toContainText('unrecognized arguments: --max-modle-len');
  await inspect('7-models');
  const phone = await newPage({ ...PHONE, storageState: await page.context().storageState() });
  await phone.goto(page.url());
  await expect(region(phone, 'h100')).toContainText('Running');
  await expectFitsPhone(phone);
  await phone.close();
  await chooseFromMenu(page, 'Actions for h100', 'Clear stale entries');
  await expect(failed).toBeHidden();

  await page.goto('/providers');
  await expect(region(page, 'Your own GPUs')).toContainText('pod-h100/qwen3-coder-30b');
  await inspect('8-providers');
  await page.getByRole('link', { name: 'Manage pods' }).click();

  await pod.stop();
  await chooseFromMenu(page, 'Actions for h100', 'Check now');
  await expect(card.getByRole('alert')).toContainText('nothing listens on its port');
  await inspect('9-away');
  await chooseFromMenu(page, 'Actions for h100', 'Remove');
  await button(dialog(page), 'Remove').click();
  await button(dialog(page), 'Forget it').click();
  await expect(page.getByText('No pods yet')).toBeVisible();
  await inspect('0-empty');
});
