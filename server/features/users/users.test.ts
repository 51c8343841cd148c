import { describe, expect, onTestFinished, test } from 'vitest';
import { PASSWORD } from '@/e2e/support/drover';
import { apiWith, inDatabase, refusal, useDrover } from '@/e2e/support/suite';
import { until } from '@/e2e/support/until';
import { openSocket } from '@/e2e/support/viewer';

const drover = useDrover({ password: null });
const { call } = drover.api;

async function loginWithSocket(password = PASSWORD) {
  const token = await drover.logIn(password);
  const socket = await openSocket(drover.url, { auth: { token } });
  onTestFinished(() => void socket.close());
  return { api: apiWith(drover, token), socket };
}

// One account from its first minute on, so these go in order.
describe('an account', () => {
  test('starts from the printed link, which works once', async () => {
    const code = /\/setup\?code=(\S+)/.exec(drover.output)[1];
    expect(await call('auth.status', {})).toEqual({ needsSetup: true });
    expect((await drover.cli(['ls'])).stderr).toContain('Open the set-up link');
    expect((await refusal(call('auth.setup', { code: 'guess', password: PASSWORD }))).code).toBe('forbidden');
    expect((await refusal(call('auth.setup', { code, password: 'short' }))).code).toBe('invalid_input');

    const both = await Promise.allSettled([1, 2].map(() => call('auth.setup', { code, password: PASSWORD })));
    expect(both.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);
    expect((await refusal(call('auth.setup', { code, password: 'another one' }))).code).toBe('conflict');
    drover.token = await drover.logIn(PASSWORD, 'ADMIN');
    expect(await call('auth.me', {})).toMatchObject({ username: 'admin', role: 'admin' });
  });

  test('keeps a memory-hard hash, and no password in any event', async () => {
    await refusal(drover.logIn('wrong secret', 'typed secret'));
    const [[user], events] = await inDatabase(drover, (sql) =>
      Promise.all([sql`select * from users`, sql`select * from events`]),
    );
    expect(user.password_hash).toMatch(/^scrypt\$65536\$8\$2\$/);
    expect(JSON.stringify(events)).toContain('user.login_failed');
    expect(JSON.stringify(events)).not.toMatch(new RegExp(`secret|${PASSWORD}`));
  });

  test('answers alike for a wrong name and a wrong password', async () => {
    expect(await refusal(drover.logIn('wrong', 'nobody'))).toEqual(await refusal(drover.logIn('wrong')));
  });

  test('logging out ends that login and its socket, and no other', async () => {
    const [leaving, staying] = [await loginWithSocket(), await loginWithSocket()];
    await leaving.api.call('auth.logout', {});
    await until('the socket to close', () => leaving.socket.disconnected);
    expect((await refusal(leaving.api.call('auth.me', {}))).code).toBe('unauthenticated');
    await staying.api.call('auth.me', {});
    expect(staying.socket.connected).toBe(true);
  });

  test('a login runs out', async () => {
    const { api } = await loginWithSocket();
    await inDatabase(drover, (sql) => sql`update logins set expires_at = now() - interval '1 second'`);
    expect((await refusal(api.call('auth.me', {}))).code).toBe('unauthenticated');
  });

  test('changing the password ends every login, socket and stream', async () => {
    const [here, elsewhere] = [await loginWithSocket(), await loginWithSocket()];
    const stream = (await elsewhere.api.open('events.stream', {})).text().catch(() => 'cut');
    const change = (currentPassword) =>
      here.api.call('auth.changePassword', { currentPassword, newPassword: 'caf\u00e9 au lait' });
    expect((await refusal(change('wrong'))).message).toBe('The current password is wrong.');
    await change(PASSWORD);

    await until('the sockets to close', () => here.socket.disconnected && elsewhere.socket.disconnected);
    expect(await stream).toBe('cut');
    expect((await refusal(elsewhere.api.call('auth.me', {}))).code).toBe('unauthenticated');
    await refusal(drover.logIn(PASSWORD));
    // As another keyboard composes it.
    drover.token = await drover.logIn('cafe\u0301 au lait');
  });

  test('guessing is cut off, also in parallel, and a reset from the command line lets the owner in', async () => {
    const guesses = await Promise.all(Array.from({ length: 14 }, () => refusal(drover.logIn('guess'))));
    expect(guesses.filter(({ code }) => code === 'unauthenticated').length).toBeLessThanOrEqual(10);
    expect(await refusal(drover.logIn('café au lait'))).toMatchObject({
      code: 'rate_limited',
      message: expect.stringMatching(/Try again in \d minute/),
    });
    expect((await refusal(call('auth.resetPassword', { password: PASSWORD }))).code).toBe('forbidden');

    expect(await drover.cli(['reset-password'], { input: `${PASSWORD}\r\n` })).toMatchObject({ code: 0 });
    expect((await refusal(call('auth.me', {}))).code).toBe('unauthenticated');
    await drover.logIn(PASSWORD);
  });
});
