// The tools for a workspace's services.
import { stripVTControlCharacters } from 'node:util';
import { z } from 'zod';
import type { ServiceList } from '@/lib/contracts/services';
import { clip, fitting, tail, TEXT_CHARS } from '../answer';
import { defineTool, fieldsOf, named, pick } from '../tool';

/** Escape codes can take up most of a log. */
const KEPT_CHARS = 8 * TEXT_CHARS;

function briefOf({ items, problems }: ServiceList): Promise<object> {
  return fitting(1000, (chars) => ({
    items: items.map((service) => ({
      ...pick(service, 'name', 'status', 'port', 'healthy', 'exitCode'),
      message: clip(service.message, chars),
      lastLines: service.status === 'failed' ? tail(service.lastLines.join('\n'), chars) : null,
    })),
    problems: problems.map(({ message }) => clip(message, chars)),
  }));
}

export const serviceTools = {
  list_services: defineTool({
    title: 'List services',
    description:
      "List a workspace's services, such as its dev server, with their state and their port on localhost.",
    effect: 'reads',
    fields: { workspace: named.workspace },
    run: async ({ workspace }, { call, find }) =>
      briefOf(await call('services.list', { id: await find.workspace(workspace) })),
  }),

  control_services: defineTool({
    title: 'Start or stop services',
    description:
      "Start, stop or restart a workspace's services: the named ones, or all. Use this instead of running a dev server " +
      'yourself, since each workspace has its own ports. It returns before they are ready: see list_services.',
    effect: 'destroys',
    fields: {
      action: z.enum(['start', 'stop', 'restart']),
      ...fieldsOf('services.startAll', 'names'),
      workspace: named.workspace,
    },
    run: async ({ action, names, workspace }, { call, find }) =>
      briefOf(await call(`services.${action}All`, { id: await find.workspace(workspace), names })),
  }),

  read_service_log: defineTool({
    title: "Read a service's log",
    description:
      "Read the end of a service's output as plain text. The command `drover services logs` has all of it.",
    effect: 'reads',
    fields: { ...fieldsOf('services.log', 'name'), workspace: named.workspace },
    async run({ name, workspace }, backend) {
      const decoder = new TextDecoder();
      let end = '';
      for await (const chunk of await backend.open('services.log', {
        id: await backend.find.workspace(workspace),
        name,
      }))
        end = (end + (typeof chunk === 'string' ? chunk : decoder.decode(chunk, { stream: true }))).slice(
          -KEPT_CHARS,
        );
      const lines = stripVTControlCharacters(end).split('\n');
      // A progress bar draws over its line again and again.
      const text = lines.map((line) => line.trimEnd().split('\r').at(-1)).join('\n');
      return fitting(TEXT_CHARS / 2, (chars) => ({ text: tail(text, chars) }));
    },
  }),
};
