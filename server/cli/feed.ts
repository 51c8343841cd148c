// Follows the server's events, with no gap and none twice, however often the connection is lost.
import type { Command } from 'commander';
import type { DroverEvent, EventFilter } from '@/lib/contracts/events';
import type { Api } from './connect';
import { patiently } from './patience';
import { lost } from './transport';

/** The data of each whole server-sent event that has an id. The others only keep the connection alive. */
export async function* dataOf(chunks: AsyncIterable<string>): AsyncGenerator<string> {
  let unfinished = '';
  for await (const chunk of chunks) {
    const blocks = (unfinished + chunk).split(/\r?\n\r?\n/);
    unfinished = blocks.pop() ?? '';
    for (const lines of blocks.map((block) => block.split(/\r?\n/))) {
      const data = lines
        .filter((line) => line.startsWith('data:'))
        .map((line) => line.slice(5).replace(/^ /, ''));
      if (data.length > 0 && lines.some((line) => line.startsWith('id:'))) yield data.join('\n');
    }
  }
}

export async function newestEventId(api: Api): Promise<number> {
  return (await api.call('events.list', { limit: 1 })).items[0]?.id ?? 0;
}

/** An event whose `handle` meets an outage comes again. */
export function followEvents(
  command: Command,
  filter: EventFilter,
  after: number,
  handle: (event: DroverEvent, api: Api) => Promise<void>,
): Promise<never> {
  let last = after;
  return patiently(command, async (api) => {
    const { body } = await api.open('events.stream', filter, { headers: { 'last-event-id': String(last) } });
    const events = dataOf(body.setEncoding('utf8'));
    try {
      for (;;) {
        const next = await events.next().catch(() => undefined);
        if (!next || next.done) throw lost('its stream of events', 'it has ended');
        const event = JSON.parse(next.value) as DroverEvent;
        await handle(event, api);
        last = event.id;
      }
    } finally {
      body.destroy();
    }
  });
}
