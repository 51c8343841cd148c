import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { createServer } from 'node:net';
import { dirname } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Drover } from '@/e2e/support/drover';
import { encodeMessage, frameReader } from '../host/wire';
import { dataPaths } from './config';

/** A host of the first protocol, which knows only these methods. */
async function oldHost(drover, vitals) {
  const { hostSocket } = dataPaths(drover.dataDir);
  mkdirSync(dirname(hostSocket), { recursive: true, mode: 0o700 });
  const answers = { hello: { protocol: 1, pid: 0 }, follow: null, vitals, shutdown: null };
  const server = createServer((socket) => {
    const answer = (_type, _channel, payload) => {
      const { id, method } = JSON.parse(payload);
      const outcome =
        method in answers
          ? { result: answers[method] }
          : { error: { code: 'host_unavailable', message: '' } };
      socket.write(encodeMessage({ kind: 'answer', id, ...outcome }));
      if (method === 'shutdown') void (server.close(), socket.end());
    };
    socket.on('data', frameReader(answer)).on('error', () => undefined);
  });
  await once(server.listen(hostSocket), 'listening');
  return { server, answers };
}

test('an older host is kept while it runs something, and replaced once it is idle', async () => {
  const drover = new Drover({ firstStart: true });
  onTestFinished(() => drover.dispose());
  const { server, answers } = await oldHost(drover, [{ sessionId: 'busy' }]);
  await drover.serve();
  expect(server.listening).toBe(true);

  await drover.killServer();
  answers.vitals = [];
  await drover.serve();
  expect(server.listening).toBe(false);
  await drover.sees((await drover.session('echo anew; cat')).id, 'anew');
});
