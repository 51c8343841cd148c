import { X509Certificate } from 'node:crypto';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PASSWORD } from '@/e2e/support/drover';
import { apiWith, refusal, useDrover, watch } from '@/e2e/support/suite';
import { until } from '@/e2e/support/until';
import { originOf } from './login';

const drover = useDrover({ args: ['--lan'] });
const saved = join(drover.home, '.config/drover/servers.json');
const authority = join(drover.dataDir, 'ca.crt');
const secure = () => drover.url.replace('http:', 'https:');
/** As on another machine, which has no data folder. */
const cli = (...args) => drover.cli(args, { input: `${PASSWORD}\n`, env: { DROVER_DATA_DIR: '' } });

test('no password goes out over plain HTTP, or to an authority that is not confirmed', async () => {
  const logins = async () => (await drover.api.call('events.list', { include: 'user.login*' })).items;
  const before = await logins();
  // This server too, but not by a name of loopback.
  expect(await cli('login', drover.url.replace('127.0.0.1', '0.0.0.0'))).toMatchObject({
    code: 5,
    stderr: expect.stringContaining('--allow-http'),
  });
  expect(await cli('login', secure())).toMatchObject({
    code: 5,
    stderr: expect.stringContaining('--fingerprint'),
  });
  expect((await cli('login', secure(), '--fingerprint', 'AB:CD')).stderr).toContain(
    'does not have that fingerprint',
  );
  expect([await logins(), existsSync(saved)]).toEqual([before, false]);
});

test('a server with its own authority is saved, used, attached to and left', async () => {
  const { fingerprint256 } = new X509Certificate(readFileSync(authority));
  expect(
    (await cli('login', secure(), '--name', 'desk', '--fingerprint', fingerprint256.toLowerCase())).code,
  ).toBe(0);
  expect(statSync(saved).mode & 0o777).toBe(0o600);
  const [{ token }] = JSON.parse(readFileSync(saved, 'utf8')).servers;
  expect((await cli('servers', '--json')).stdout).not.toContain(token);

  const inner = await drover.session('echo far away; cat', { name: 'remote' });
  expect((await cli('ls')).stdout).toContain('remote');
  expect((await cli('run', '--', 'true')).stderr).toContain('is in no project of the server desk');
  const command = [...drover.command, 'attach', inner.id, '--server', 'desk'];
  await drover.sees((await drover.session(undefined, { command })).id, 'far away');
  expect((await cli('ls', '--server', 'local')).code).toBe(6);

  await cli('logout');
  expect((await refusal(apiWith(drover, token).call('auth.me', {}))).code).toBe('unauthenticated');
  expect((await cli('ls', '--server', 'desk')).code).toBe(3);
});

test('at a terminal it shows the fingerprint, and does not show the password', async () => {
  const { id } = await drover.session(undefined, { command: [...drover.command, 'login', secure()] });
  const terminal = await watch(drover, id, 120, 30);
  await terminal.sees('[y/N]');
  terminal.type('y\r');
  await terminal.sees('Password of admin:');
  terminal.type(`${PASSWORD}\r`);
  await until('the command to end', () => terminal.exitCode === 0);
  expect(terminal.screen()).toContain(new X509Certificate(readFileSync(authority)).fingerprint256);
  expect(terminal.screen()).not.toContain(PASSWORD);
});

test('an address is read as people paste it', () => {
  expect(['desk.local:4180', ' HTTPS://Desk/sessions/1?x ', 'localhost:4180'].map(originOf)).toEqual([
    ...['https://desk.local:4180', 'https://desk', 'http://localhost:4180'],
  ]);
  for (const address of ['', 'ftp://desk', 'https://me:secret@desk'])
    expect(() => originOf(address)).toThrow('not the address');
});
