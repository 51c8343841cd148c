import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { connect, createServer } from 'node:tls';
import { afterAll, expect, onTestFinished, test, vi } from 'vitest';
import { localNames } from './addresses';
import { loadAuthority } from './authority';
import { renewing } from './index';

const dir = mkdtempSync(join(tmpdir(), 'drover-authority-'));
afterAll(() => rmSync(dir, { recursive: true }));
const load = (file = 'authority.pem', name = 'dev') => loadAuthority(join(dir, file), name, localNames(name));

/** What OpenSSL makes of a certificate for that host, signed with the authority's key. */
async function verdictOn(host) {
  const authority = await load();
  const server = createServer(await authority.issue([host]), (socket) => socket.end());
  onTestFinished(() => void server.close());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const socket = connect({
    ...server.address(),
    host: '127.0.0.1',
    ca: authority.cert,
    checkServerIdentity: () => undefined,
  });
  const verdict = await once(socket, 'secureConnect').then(
    () => 'accepted',
    (error) => error.message,
  );
  socket.destroy();
  return [verdict, authority.canVouchFor(host)];
}

test.each(['dev.local', 'dev.home.arpa', '192.168.7.1', '172.31.0.1', '100.100.1.1', 'fd00::1', '::1'])(
  'it can vouch for %s',
  async (host) => expect(await verdictOn(host)).toEqual(['accepted', true]),
);

test.each(['bank.example', 'bank.dev', 'printer.local', '172.32.0.1', '192.0.2.1', '2001:db8::1'])(
  'even with its key, nobody can vouch for %s',
  async (host) => expect(await verdictOn(host)).toEqual(['permitted subtree violation', false]),
);

test('it stays the same when the machine is renamed, and a damaged one is named', async () => {
  expect((await load('authority.pem', 'renamed')).fingerprint).toBe((await load()).fingerprint);
  writeFileSync(join(dir, 'damaged.pem'), (await load()).cert);
  await expect(load('damaged.pem')).rejects.toThrow('damaged.pem is damaged');
});

test('a certificate is kept until it is a month old', async () => {
  const certificate = renewing(await load(), () => ['dev.local', 'bank.example']);
  const first = await certificate('10.0.0.1');
  expect(await certificate('10.0.0.1')).toBe(first);
  expect(await certificate('192.0.2.1')).toBe(first);
  vi.setSystemTime(Date.now() + 31 * 86_400_000);
  onTestFinished(() => void vi.useRealTimers());
  expect(await certificate('10.0.0.1')).not.toBe(first);
});
