// The sentences of machines.
import type { EventType } from '@/lib/event-types';
import type { Data, Sentence } from './sentence';

type NodeEvent = Extract<EventType, `node.${string}` | `project.copy_${string}`>;

export const NODE_SENTENCES: Record<NodeEvent, (data: Data) => Sentence> = {
  'node.joined': (data) => ({ before: `added the machine ${data('name')}` }),
  'node.online': (data) => ({ before: `heard from the machine ${data('name')} again` }),
  'node.offline': (data) => ({ before: `lost touch with the machine ${data('name')}` }),
  'node.stopped': (data) => ({ before: `stopped its server on the machine ${data('name')}` }),
  'node.updated': (data) => ({ before: `changed the settings of the machine ${data('name')}` }),
  'node.removed': (data) => ({ before: `removed the machine ${data('name')}` }),
  'project.copy_added': (data) => ({ before: `let ${data('node')} run the tasks of ${data('name')}` }),
  'project.copy_removed': (data) => ({
    before: `stopped sending the tasks of ${data('name')} to ${data('node')}`,
  }),
};
