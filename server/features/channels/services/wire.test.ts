import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect as dial } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { Telegram } from '@/e2e/support/messengers/telegram';
import { connect } from '.';

async function identify(telegram: Telegram, env = {}) {
  const { token, apiRoot } = telegram.setup();
  const connection = await connect('telegram', { settings: { apiRoot }, tokens: { token } }, env);
  return connection.identify().finally(() => connection.close());
}

test("requests take the shell's proxy, and no failure names the token", async () => {
  const telegram = await new Telegram().start();
  const asked = [];
  const proxy = createServer((request, response) => (asked.push(request.url), response.writeHead(502).end()));
  proxy.on('connect', ({ url }, near) => {
    asked.push(url);
    near.write('HTTP/1.1 200 OK\r\n\r\n');
    near
      .on('error', () => undefined)
      .pipe(dial(Number(new URL(telegram.url).port), '127.0.0.1'))
      .pipe(near);
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void proxy.close().closeAllConnections());
  const HTTP_PROXY = `http://127.0.0.1:${proxy.address().port}`;

  await identify(telegram, { HTTP_PROXY, NO_PROXY: '127.0.0.1' });
  expect(asked).toEqual([]);
  await identify(telegram, { HTTP_PROXY }).catch(() => undefined);
  expect(asked).toEqual([expect.stringContaining(new URL(telegram.url).host)]);
  await expect(identify(telegram, { HTTP_PROXY: 'no url' })).rejects.toMatchObject({
    code: 'invalid_config',
  });

  telegram.close();
  const failure = await identify(telegram).catch((error) => error);
  expect(failure).toMatchObject({ kind: 'passing', message: expect.stringContaining('ECONNREFUSED') });
  expect(`${failure.stack} ${JSON.stringify(failure)} ${failure.cause}`).not.toContain('secret');
});
