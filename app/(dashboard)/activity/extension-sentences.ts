// The sentences of extensions.
import type { EventType } from '@/lib/event-types';
import type { Data, Sentence } from './sentence';

type ExtensionEventType = Extract<EventType, `extension.${string}`>;

const it = (data: Data): string => `the extension ${data('extension')}`;
const version = (data: Data): string => data('version') && `Version ${data('version')}`;

export const EXTENSION_SENTENCES: Record<ExtensionEventType, (data: Data) => Sentence> = {
  'extension.installed': (data) => ({ before: `installed ${it(data)}`, detail: version(data) }),
  'extension.updated': (data) => ({ before: `updated ${it(data)}`, detail: version(data) }),
  'extension.reloaded': (data) => ({ before: `reloaded ${it(data)}` }),
  'extension.enabled': (data) => ({ before: `switched ${it(data)} on` }),
  'extension.disabled': (data) => ({ before: `switched ${it(data)} off` }),
  'extension.removed': (data) => ({ before: `removed ${it(data)}` }),
  'extension.action_run': (data) => ({
    before: `${data('ok') === 'true' ? 'ran' : 'tried to run'} ${data('action')} of ${it(data)}`,
  }),
  'extension.vetoed': (data) => ({
    before: `was refused ${data('action')} by ${it(data)}`,
    detail: data('reason'),
  }),
  'extension.failed': (data) => ({ before: `saw ${it(data)} fail`, detail: data('problem') }),
};

/** An event that an extension has emitted brings its own words. */
export function emittedSentence(type: string, data: Data): Sentence {
  return { before: data('text') ? `reported: ${data('text')}` : `emitted ${type}` };
}
