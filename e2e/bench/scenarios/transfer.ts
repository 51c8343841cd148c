// What uploading and downloading 1 GB adds to the server's memory, at its peak.
import { spawn } from 'node:child_process';
import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { type IncomingMessage, request } from 'node:http';
import { json } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Drover } from '../../support/drover';
import type { Figure } from '../figures';
import { MB } from '../log';
import type { Stage } from '../stage';

/** Two, since one file can have 500 MB at most. */
const NAMES = ['a.bin', 'b.bin'];
const FILE_MB = 500;
const BOUNDARY = 'drover-bench-transfer';
/** Until V8 has handed back what starting took. Otherwise a transfer could hide in that. */
const SETTLE_MS = 40_000;
/** A server that did not wait for its reader would pile up the file meanwhile. */
const STALL_MS = 3000;

/** Random, so that gzip cannot shrink it. */
const block = randomBytes(MB);

function* form(): Iterable<Buffer | string> {
  for (const name of NAMES) {
    yield `--${BOUNDARY}\r\nContent-Disposition: form-data; name="files"; filename="${name}"\r\n\r\n`;
    for (let count = 0; count < FILE_MB; count++) yield block;
    yield '\r\n';
  }
  yield `--${BOUNDARY}--\r\n`;
}

async function send(
  drover: Drover,
  path: string,
  body?: Iterable<Buffer | string>,
): Promise<IncomingMessage> {
  const outgoing = request(`${drover.url}/api/v1${path}`, {
    agent: false,
    method: body ? 'POST' : 'GET',
    headers: {
      authorization: `Bearer ${drover.token}`,
      ...(body && { 'content-type': `multipart/form-data; boundary=${BOUNDARY}` }),
    },
  });
  const [[response]] = await Promise.all([once(outgoing, 'response'), pipeline(body ?? [], outgoing)]);
  if (response.statusCode !== 200) throw new Error(`${path}: ${JSON.stringify(await json(response))}`);
  return response;
}

async function requireBlocks(chunks: AsyncIterable<Buffer>, blocks: number): Promise<void> {
  const [got, wanted] = [createHash('sha256'), createHash('sha256')];
  for await (const chunk of chunks) got.update(chunk);
  for (let count = 0; count < blocks; count++) wanted.update(block);
  if (got.digest('hex') !== wanted.digest('hex')) throw new Error('Other bytes came back than were sent.');
}

function statusMb(pid: number, field: 'VmRSS' | 'VmHWM'): number {
  const status = readFileSync(`/proc/${pid}/status`, 'utf8');
  return (Number(new RegExp(`^${field}:\\s+(\\d+)`, 'm').exec(status)![1]) * 1024) / MB;
}

export default async function transfer(stage: Stage): Promise<Figure[]> {
  if (process.platform !== 'linux') {
    return [{ name: 'Transfer', unit: 'MB', values: { Drover: 'not measured: the peak needs Linux' } }];
  }
  const drover = await stage.drover();
  const files = `/workspaces/${(await drover.project('bench')).mainWorkspaceId}/files`;
  const { pid } = drover.serverJson();

  const transfers: Record<string, () => Promise<unknown>> = {
    'uploading 1 GB': async () => json(await send(drover, `${files}/upload?path=big`, form())),
    async 'downloading 1 GB as files'() {
      for (const name of NAMES) {
        const response = await send(drover, `${files}/download?path=big/${name}`);
        await sleep(STALL_MS);
        await requireBlocks(response, FILE_MB);
      }
    },
    async 'downloading 1 GB as tar.gz'() {
      const response = await send(drover, `${files}/download?path=big`);
      await sleep(STALL_MS);
      const tar = spawn('tar', ['-xzOf', '-'], { stdio: ['pipe', 'pipe', 'inherit'] });
      stage.defer(() => tar.kill());
      await Promise.all([pipeline(response, tar.stdin), requireBlocks(tar.stdout, NAMES.length * FILE_MB)]);
    },
  };

  await sleep(SETTLE_MS);
  const idle = statusMb(pid, 'VmRSS');
  const figures: Figure[] = [{ name: 'Idle server, RSS', unit: 'MB', values: { Drover: idle } }];
  for (const [name, run] of Object.entries(transfers)) {
    // Resets the kernel's high-water mark, which unlike sampling cannot miss a spike.
    writeFileSync(`/proc/${pid}/clear_refs`, '5');
    await run();
    const peak = statusMb(pid, 'VmHWM');
    figures.push({
      name: `Peak RSS, ${name}`,
      unit: 'MB',
      values: { Drover: peak },
      ratio: { value: peak - idle, of: 'MB over idle', atMost: 100 },
    });
  }
  return figures;
}
