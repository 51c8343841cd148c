// Chats with the real pi: how soon a token reaches a viewer, what it costs the database, and what sleeping leaves.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { connectToDatabase } from '../../pages/role';
import type { Drover } from '../../support/drover';
import { until } from '../../support/until';
import { openSocket } from '../../support/viewer';
import { type Figure, percentile } from '../figures';
import type { Stage } from '../stage';

const TOKEN_EVERY_MS = 20;
const TOKENS = 500;
const AT_ONCE = 20;
const IDLE_SECONDS = 20;

/** Each token is the time at which it left, on the viewer's own clock. A prompt is "TOKENS for CHATS". */
async function startClockModel(stage: Stage, drover: Drover): Promise<void> {
  let [waiting, together] = [0, Promise.withResolvers<void>()];
  const server = createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray()).toString();
    const [, tokens, chats] = [...body.matchAll(/(\d+) tokens for (\d+)/g)].at(-1)!.map(Number);
    const { promise } = together;
    if (++waiting === chats) [waiting, together] = (together.resolve(), [0, Promise.withResolvers()]);
    await promise;
    const send = (choice: object) => response.write(`data: ${JSON.stringify({ choices: [choice] })}\n\n`);
    response.writeHead(200, { 'content-type': 'text/event-stream' });
    for (let sent = 0; sent < tokens; sent++, await sleep(TOKEN_EVERY_MS))
      send({ delta: { content: `${performance.now().toFixed(2)} ` } });
    send({ delta: {}, finish_reason: 'stop' });
    response.end('data: [DONE]\n\n');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  stage.defer(() => server.close().closeAllConnections());
  const baseUrl = `http://127.0.0.1:${(server.address() as AddressInfo).port}/v1`;
  const clock = { baseUrl, api: 'openai-completions', apiKey: 'dummy', models: [{ id: 'clock' }] };
  drover.write('.pi/agent/models.json', JSON.stringify({ providers: { clock } }));
}

export default async function chat(stage: Stage): Promise<Figure[]> {
  const drover = await stage.drover({ args: ['--chat-idle', String(IDLE_SECONDS)] });
  await startClockModel(stage, drover);
  const socket = await openSocket(drover.url, { auth: { token: drover.token } });
  stage.defer(() => socket.close());
  const sql = connectToDatabase(drover);
  stage.defer(() => sql.end());
  let delays: number[] = [];
  socket.on('chat:update', ({ update: { type, text, message } }) => {
    const isFirst = message?.role === 'assistant' && message.revision === 1;
    const tokens = type === 'delta' ? text : isFirst ? message.text : '';
    for (const token of tokens.match(/\S+/g) ?? []) delays.push(performance.now() - Number(token));
  });

  async function start(): Promise<string> {
    const { id } = await drover.session(undefined, { kind: 'chat', model: 'clock/clock' });
    await socket.emitWithAck('chat:follow', { sessionId: id });
    return id;
  }
  async function answer(ids: string[], tokens: number): Promise<{ delays: number[]; writes: number }> {
    // Every transaction that writes takes an id.
    const nextId = async () =>
      Number((await sql`select pg_snapshot_xmax(pg_current_snapshot()) as id`)[0].id);
    const [before, text] = [await nextId(), `${tokens} tokens for ${ids.length}`];
    delays = [];
    await Promise.all(
      ids.map((id) => drover.api.call('sessions.prompt', { id, text, wait: true, timeoutSeconds: 300 })),
    );
    if (delays.length !== tokens * ids.length) throw new Error(`${delays.length} tokens came for "${text}".`);
    await sleep(500);
    return { delays, writes: (await nextId()) - before };
  }

  const ids = [await start()];
  await answer(ids, 5);
  const [short, long] = [await answer(ids, 5), await answer(ids, TOKENS)];
  while (ids.length < AT_ONCE) ids.push(await start());
  const [many, again] = [await answer(ids, TOKENS), await answer(ids, TOKENS)];

  const hostPid = await drover.hostPid();
  const children = () =>
    execFileSync('ps', ['-A', '-o', 'ppid='], { encoding: 'utf8' })
      .split('\n')
      .filter((ppid) => Number(ppid) === hostPid).length;
  const awake = children();
  for (const id of ids) await until('sleep', async () => (await drover.get(id)).pid === null);

  const delay = (name: string, samples: number[]): Figure => {
    const ms = percentile(samples, 95);
    return { name, unit: 'ms', values: { Drover: ms }, ratio: { value: ms, of: 'ms', atMost: 30 } };
  };
  return [
    delay('A token, from the model to the viewer, p95', long.delays),
    delay(`The same with ${AT_ONCE} chats at once`, many.delays),
    delay('The same in their second answer', again.delays),
    {
      name: `Writing transactions for an answer of ${TOKENS} tokens`,
      unit: '',
      values: { Drover: long.writes },
      ratio: { value: long.writes / short.writes, of: '× one of 5', atMost: 1.5 },
    },
    {
      name: `Processes of ${AT_ONCE} sleeping chats`,
      unit: '',
      values: { Drover: children() },
      ratio: { value: children() / awake, of: '× awake', atMost: 0 },
    },
  ];
}
