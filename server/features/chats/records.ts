// Reads what the host has added to a chat's file.
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { offers } from '@/lib/contracts/chats';
import { contextFill, message } from '@/lib/contracts/messages';
import { codeOf } from '@/lib/errors';
import { logFailure } from '../../platform/errors';
import { storableTexts } from '../../platform/events';
import type { ChatRecord } from '../../platform/host-client';

const BATCH_BYTES = 4 * 1024 * 1024;
const LINE_FEED = 10;

/** Parts of a record come from the agent, and one that does not fit the API would make its whole page fail. */
function parse(line: string): ChatRecord[] {
  try {
    const record = JSON.parse(line, storableTexts) as ChatRecord;
    if (record.type === 'message') record.message = message.parse(record.message);
    if (record.type === 'offers') record.offers = offers.parse(record.offers);
    if (record.type === 'turn') record.turn.context = contextFill.safeParse(record.turn.context).data ?? null;
    return [record];
  } catch (error) {
    logFailure(error);
    return [];
  }
}

/** Some whole lines, and where they end. A file that a power cut has shortened has nothing new. */
export async function readRecords(
  path: string,
  from: number,
): Promise<{ records: ChatRecord[]; end: number }> {
  const { size } = await stat(path).catch((error: unknown) => {
    if (codeOf(error) !== 'ENOENT') throw error;
    return { size: 0 };
  });
  if (size <= from) return { records: [], end: size };

  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of createReadStream(path, { start: from, end: size - 1 }) as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    if ((bytes += chunk.length) >= BATCH_BYTES && chunk.includes(LINE_FEED)) break;
  }
  const all = Buffer.concat(chunks);
  const length = all.lastIndexOf(LINE_FEED) + 1;
  const lines = all.toString('utf8', 0, length).split('\n');
  return { records: lines.filter(Boolean).flatMap(parse), end: from + length };
}
