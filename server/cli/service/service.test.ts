// `drover service` against a stand-in for systemctl, and secrets from files.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { Drover } from '@/e2e/support/drover';
import { logLine } from '../../platform/log';
import { secretOf } from '../secret-file';
import { launchd } from './launchd';

const drover = new Drover();
afterAll(() => rmSync(drover.dir, { recursive: true }));
const file = join(drover.home, '.config/systemd/user/drover.service');
const service = (words, env = {}) => drover.cli(['service', ...words, '--manager', 'systemd'], { env });
writeFileSync(
  join(drover.bin, 'systemctl'),
  `#!/bin/sh
case $2 in is-active) [ -e ~/up ] && echo active || echo inactive; exit;; restart) touch ~/up;; disable) rm -f ~/up;; esac
echo "$2" >> ~/asked`,
  { mode: 0o755 },
);

test('a service is written with its settings, started, and removed', async () => {
  drover.write('odd "50%" $HOME/keep', '');
  drover.write('password', 'a long password\n');
  const env = { DROVER_PASSWORD: '@password', DROVER_LAN: 'false' };
  const { stdout } = await service(['install', '--port', '8080', '--root', 'odd "50%" $HOME'], env);
  expect(stdout).toContain(`Wrote ${file}, and started it.`);
  const text = readFileSync(file, 'utf8');
  expect(text).toContain(
    `drover.mjs serve --port=8080 "--root=${drover.home}/odd \\"50%%\\" $$HOME" --port-range=`,
  );
  expect(text).toContain(`\nEnvironment=DROVER_PASSWORD=@${drover.home}/password\n`);
  expect(text).toContain('\nKillMode=process\n');
  expect(text).not.toContain('--lan');
  const verified = spawnSync('systemd-analyze', ['verify', file], { encoding: 'utf8' });
  if (!verified.error) expect([verified.status, verified.stderr.match(/.*drover.*/g)]).toEqual([0, null]);

  expect(JSON.parse((await service(['status', '--json'])).stdout)).toMatchObject({ running: true });
  expect((await service(['uninstall'])).stdout).toContain('Sessions go on');
  expect(existsSync(file)).toBe(false);
  expect(readFileSync(join(drover.home, 'asked'), 'utf8')).toContain(
    'daemon-reload\nenable\nrestart\ndisable\n',
  );
});

test("neither someone else's unit is replaced, nor a password written", async () => {
  drover.write('.config/systemd/user/drover.service', 'mine');
  const [foreign, secret] = await Promise.all([
    service(['install']),
    service(['install', '--print', '--database-url', 'postgres://me:hush@localhost/db']),
  ]);
  expect(foreign.stderr).toContain('was not written by Drover');
  expect(readFileSync(file, 'utf8')).toBe('mine');
  expect(secret.stderr).toContain('--database-url @FILE');
  expect(secret.stdout + secret.stderr).not.toContain('hush');
});

test("launchd's job keeps text as text, and leaves the sessions alone", () => {
  const text = launchd(true, 'ada').text({ argv: ['node', '--root=/a</string>&'], env: {}, account: 'ada' });
  expect(text).toContain('<string>--root=/a&#60;/string&#62;&#38;</string>');
  expect(text).toContain('<key>AbandonProcessGroup</key><true/>');
  expect(text).toContain('<key>UserName</key><string>ada</string>');
});

const fromFile = (content) => secretOf(`@${drover.write('secret', content)}`, 'X', String);

test('a secret reads the same from a file however that was saved', () => {
  const secrets = fc.stringMatching(/^[!-~][ -~é]{0,30}$/);
  const saved = [
    fc.constantFrom('', '\ufeff'),
    fc.constantFrom('', '\n', '\r\n', '\n\n'),
    fc.constantFrom('utf8', 'utf16le'),
  ];
  fc.assert(
    fc.property(secrets, ...saved, (secret, mark, end, encoding) => {
      expect(fromFile(Buffer.from(mark + secret + end, encoding))).toBe(secret);
    }),
    { seed: 9 },
  );
  expect(secretOf('@@home', 'X', String)).toBe('@home');
});

test('a file that holds no secret is refused, and the value is not repeated', () => {
  expect(() => fromFile('\r\n')).toThrow('is empty');
  expect(() => fromFile('a\nb')).toThrow('several lines');
  expect(() => fromFile('a'.repeat(20_000))).toThrow('at most 16 KB');
  expect(() => secretOf(`@${drover.home}`, 'X', String)).toThrow('is not a file');
  expect(() => secretOf('@hush', 'X', String)).toThrow(
    /^X starts with @, so it names a file, and that does not exist\.$/,
  );
});

test('an entry of the log masks credentials, and no text can pose as another entry', () => {
  const said = 'postgres://me:p@ss@db/x Bearer abc /setup?code=def my-secret\n2020 error \x1b[2J';
  const line = (format) =>
    logLine({ format, secrets: ['my-secret'] }, 'warn', said, { id: 'a b', none: null });
  expect(line('text')).toMatch(
    /Z warn postgres:\/\/me:\*+@db\/x Bearer \*+ \/setup\?code=\*+ \*+\n {2}2020 error {2}\[2J id="a b"$/,
  );
  expect(Object.keys(JSON.parse(line('json')))).toEqual(['time', 'level', 'message', 'id']);
  expect(line('json')).not.toMatch(/p@ss|abc|def|my-secret/);
});
