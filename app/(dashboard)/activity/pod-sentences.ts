// The sentences of model pods.
import type { EventType } from '@/lib/event-types';
import type { Data, Sentence } from './sentence';

const model = (data: Data): string => `${data('model')} on the pod ${data('pod')}`;

export const POD_SENTENCES: Record<Extract<EventType, `pod.${string}`>, (data: Data) => Sentence> = {
  'pod.created': (data) => ({ before: `added the pod ${data('pod')}`, detail: data('ssh') }),
  'pod.updated': (data) => ({ before: `changed the settings of the pod ${data('pod')}` }),
  'pod.deleted': (data) => ({ before: `removed the pod ${data('pod')}` }),
  'pod.trusted': (data) => ({
    before: `confirmed the host key of the pod ${data('pod')}`,
    detail: data('fingerprint'),
  }),
  'pod.setup_started': (data) => ({ before: `began to set up the pod ${data('pod')}` }),
  'pod.setup_ended': (data) => ({
    before: `${data('problem') ? 'could not set up' : 'set up'} the pod ${data('pod')}`,
    detail: data('problem'),
  }),
  'pod.reach_changed': (data) => ({
    before: data('problem') ? `cannot reach the pod ${data('pod')}` : `reached the pod ${data('pod')} again`,
    detail: data('problem'),
  }),
  'pod.model_started': (data) => ({ before: `started ${model(data)}`, detail: data('source') }),
  'pod.model_ready': (data) => ({ before: `found ${model(data)} ready` }),
  'pod.model_failed': (data) => ({ before: `lost ${model(data)}`, detail: data('problem') }),
  'pod.model_stopped': (data) => ({ before: `stopped ${model(data)}` }),
  'pod.cleared': (data) => ({ before: `cleared the stale entries of the pod ${data('pod')}` }),
};
