import { describe, expect, test } from 'vitest';
import { APP, runService, withServices } from '@/e2e/support/services';
import { refusal, useDrover } from '@/e2e/support/suite';
import { addProject, newProject, newRepository } from '@/e2e/support/workspaces';
import { parseToml } from '../../platform/toml';
import { settingsFile } from './settings';

const drover = useDrover();
const WEB = '[services.web]\ncommand = "node app.js"\n';

describe('drover.toml', () => {
  test.each([
    [
      `${WEB}dependsOn = ["api"]\n[services.api]\ncommand = "x"\ndependsOn = ["web"]`,
      /cycle: web → api → web/,
    ],
    [`${WEB}dependsOn = ["db"]`, /web depends on db, and there is no such service/],
    [
      `${WEB}env = { API = "{apl.port}" }`,
      /variable API of web refers to \{apl\.port\}, but there is no service or named port apl/,
    ],
    [`${WEB}\nredy = 1`, /drover\.toml, line 4: there is no setting called "redy"/],
    [`ports = ["WEB"]\n${WEB}`, /called WEB, or differ/],
  ])('a mistake in drover.toml is named, and fails no workspace or shell: %#', async (toml, named) => {
    const shop = await withServices(drover, toml);
    expect((await shop.call('services.list')).problems[0].message).toMatch(named);
    expect(await refusal(shop.call('services.start', { name: 'web' }))).toMatchObject({
      code: 'invalid_config',
      message: expect.stringMatching(named),
    });
    const { id: workspaceId } = await shop.branchOff();
    await drover.sees((await drover.session('echo fine', { workspaceId })).id, 'fine');
    await drover.api.call('projects.remove', { id: shop.projectId, killSessions: true });
  });

  test('nothing runs outside the workspace, or in an untrusted project', async () => {
    const shop = await withServices(drover, `${WEB}cwd = ".."`);
    expect((await refusal(shop.call('services.startAll'))).message).toContain(
      'not a folder in this workspace',
    );
    const cloned = await addProject(drover, {
      path: newRepository(drover, { 'drover.toml': WEB }).dir,
      trusted: false,
    });
    expect(await refusal(cloned.call('services.startAll'))).toMatchObject({
      code: 'forbidden',
      message: expect.stringContaining('not trusted'),
    });
  });

  test.each([
    [`${WEB}port = 3000`, /line 3: services\.web\.port must be true or false/],
    [`${WEB}env = { "A B" = "" }`, /line 3: The name "A B" in services\.web\.env must have only letters/],
    ['[services.web]\ncwd = "."', /line 1: services\.web\.command is required/],
  ])('a wrong value is named with its line: %#', (toml, named) => {
    expect(() => parseToml(toml, settingsFile, 'drover.toml')).toThrow(named);
  });
});

describe('with no drover.toml', () => {
  test('what is detected can be run, edited and saved', async () => {
    const shop = await newProject(drover, {
      Procfile: 'web: node app.js\n',
      'app.js': APP,
      'drover.toml': '# Ours\r\nsetup = "true"\r\n',
    });
    expect((await shop.call('services.list')).items).toMatchObject([
      { name: 'web', guess: { evidence: [{ file: 'Procfile' }] } },
    ]);
    await runService(shop);
    const { guesses, version } = await shop.call('services.setup');
    const services = { web: { ...guesses[0].definition, env: { SELF: '{web.port}' } } };
    const cycle = { web: { ...services.web, dependsOn: ['web'] } };
    expect((await refusal(shop.call('services.saveSetup', { services: cycle }))).message).toContain('cycle');
    expect((await shop.call('services.saveSetup', { services, version })).services).toEqual(services);
    expect(shop.read('drover.toml')).toMatch(/^# Ours\r\nsetup = "true"\r\n[^]*\[services\.web\]\r\n/);
    expect((await shop.call('services.list')).items).toMatchObject([{ guess: null, outdated: true }]);
    expect((await refusal(shop.call('services.saveSetup', { services: {}, version }))).message).toContain(
      'has changed',
    );
    await shop.call('services.stopAll');
  });

  test('a malformed package.json is named', async () => {
    const shop = await newProject(drover, { 'package.json': '{ "scripts": { "dev": "vite", } ' });
    expect((await shop.call('services.list')).problems[0].message).toContain('package.json');
    expect((await refusal(shop.call('services.startAll'))).message).toContain('package.json');
  });
});
