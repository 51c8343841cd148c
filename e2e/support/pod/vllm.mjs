// Stands in for `vllm serve`. It reads its options and its key as vLLM does, and passes chats on to a scripted model.
// Files in the pod's home steer it: it loads while `loading` is there, and `crash` ends a model that runs.
import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';

const { HOME, HF_TOKEN, VLLM_API_KEY } = process.env;
const WITH_VALUE = `host port served-model-name max-model-len gpu-memory-utilization tensor-parallel-size
  data-parallel-size tool-call-parser reasoning-parser max-num-batched-tokens chat-template`;
const options = Object.fromEntries([
  ...WITH_VALUE.split(/\s+/).map((name) => [name, { type: 'string' }]),
  ...['enable-auto-tool-choice', 'enable-expert-parallel'].map((name) => [name, { type: 'boolean' }]),
]);

const say = (text) => console.log(`\x1b[1;36m(APIServer pid=${process.pid})\x1b[0;0m ${text}`);
function die(...lines) {
  for (const line of lines) console.log(`(EngineCore_DP0 pid=7) ERROR 12-24 10:00:00 [core.py:708] ${line}`);
  say('RuntimeError: Engine core initialization failed. See root cause above. Failed core proc(s): {}');
  process.exit(1);
}

const args = process.argv.slice(2);
const unknown = args.filter((word) => word.startsWith('--') && !options[word.slice(2).split('=')[0]]);
if (unknown.length > 0) {
  console.error(
    `usage: vllm [-h] [-v] {chat,complete,serve} ...\nvllm: error: unrecognized arguments: ${unknown}`,
  );
  process.exit(2);
}
const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
const name = values['served-model-name'];
appendFileSync(`${HOME}/starts`, `${JSON.stringify({ name, pid: process.pid, args, env: process.env })}\n`);

if (positionals[1].includes('gated'))
  die(
    'Traceback (most recent call last):',
    `OSError: You are trying to access a gated repo with ${HF_TOKEN}.`,
  );
const devices = process.env.CUDA_VISIBLE_DEVICES.split(',').length;
const wanted = Number(values['tensor-parallel-size'] ?? 1) * Number(values['data-parallel-size'] ?? 1);
if (wanted !== devices)
  die(`ValueError: World size (${wanted}) is not the number of available GPUs (${devices}).`);

say('INFO 12-24 10:00:00 [loader.py:12] Loading safetensors checkpoint shards: 50%');
while (existsSync(`${HOME}/loading`)) await sleep(50);

createServer((asked, answer) => {
  answer.on('finish', () =>
    say(`INFO:     127.0.0.1:1 - "${asked.method} ${asked.url} HTTP/1.1" ${answer.statusCode}`),
  );
  if (asked.url === '/health') return answer.end();
  if (asked.headers.authorization !== `Bearer ${VLLM_API_KEY}`)
    return answer.writeHead(401).end('{"error":"Unauthorized"}');
  const model = { id: name, max_model_len: Number(values['max-model-len'] ?? 40_960) };
  if (asked.url === '/v1/models') return answer.end(JSON.stringify({ object: 'list', data: [model] }));
  const onward = request(
    readFileSync(`${HOME}/model-url`, 'utf8') + asked.url,
    { method: asked.method, headers: asked.headers },
    (reply) => reply.pipe(answer.writeHead(reply.statusCode, reply.headers)),
  );
  asked.pipe(onward);
}).listen(Number(values.port), values.host, () => say('INFO:     Application startup complete.'));

while (!existsSync(`${HOME}/crash`)) await sleep(100);
die('torch.OutOfMemoryError: CUDA out of memory. Tried to allocate 2.00 GiB.');
