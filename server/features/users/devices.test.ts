import { expect, test } from 'vitest';
import { addUser, apiWith, inDatabase, refusal, useDrover } from '@/e2e/support/suite';
import { until } from '@/e2e/support/until';
import { openSocket } from '@/e2e/support/viewer';

const drover = useDrover();
const { call } = drover.api;
const IPHONE =
  'Mozilla/5.0 (iPhone; CPU iPhone OS 18_0 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/18.0 Mobile/15E148 Safari/604.1';
const redeem = (code) => call('auth.redeemCode', { code }, { headers: { 'user-agent': IPHONE } });

test('a code signs one device in, which is listed, and revoking it closes its socket', async () => {
  const { code } = await call('devices.createCode', {});
  const tries = await Promise.allSettled([redeem(code), redeem(code)]);
  const [{ token }, ...others] = tries.flatMap(({ value }) => value ?? []);
  expect(others).toEqual([]);
  const socket = await openSocket(drover.url, { auth: { token } });
  await socket.emitWithAck('probe');

  const { items } = await call('devices.list', {});
  expect(items).toMatchObject([
    { name: 'Safari on iOS', kind: 'phone', address: '127.0.0.1', isCurrent: false, push: null },
    { isCurrent: true },
  ]);
  const { api } = await addUser(drover, 'stranger', 'admin');
  expect((await refusal(api.call('devices.revoke', { id: items[0].id }))).code).toBe('not_found');
  await call('devices.revoke', { id: items[0].id });
  await until('the socket to close', () => socket.disconnected);
  expect((await refusal(apiWith(drover, token).call('auth.me', {}))).code).toBe('unauthenticated');
  expect(JSON.stringify(await call('events.list', {}))).not.toContain(code);
});

test('a code ends when the next is made, and with the login that made it', async () => {
  const api = apiWith(drover, await drover.logIn());
  const codes = [await api.call('devices.createCode', {}), await api.call('devices.createCode', {})];
  expect((await refusal(redeem(codes[0].code))).message).toContain('has been used, or has expired');
  await api.call('auth.logout', {});
  expect((await refusal(redeem(codes[1].code))).code).toBe('unauthenticated');
});

test('a device that connects stays signed in', async () => {
  await inDatabase(drover, (sql) => sql`update logins set expires_at = now() + interval '1 hour'`);
  (await openSocket(drover.url, { auth: { token: drover.token } })).close();
  const renewed = () =>
    inDatabase(drover, (sql) => sql`select from logins where expires_at > now() + interval '29 days'`);
  await expect.poll(renewed).toHaveLength(1);
});
