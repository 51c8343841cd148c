// A receiver of webhooks on loopback. It answers as the test says, and keeps what it got.
import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { until } from './until';

export async function startReceiver(
  answer: (response: ServerResponse, event) => unknown = (response) => response.end(),
) {
  const server = createServer(async (request, response) => {
    const body = await text(request);
    const event = JSON.parse(body);
    receiver.requests.push({ path: request.url, headers: request.headers, body, event });
    receiver.answer(response, event);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const receiver = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/hook`,
    requests: [],
    answer,
    got: (count: number) =>
      until(`${count} requests`, () => receiver.requests.length >= count && receiver.requests),
    close: () => void server.close().closeAllConnections(),
  };
  return receiver;
}
