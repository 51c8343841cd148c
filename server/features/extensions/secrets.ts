// Takes the secrets out of an input before a veto sees it.
import type { ActionName } from '@/lib/contracts';
import { withoutCredentials } from '../../platform/git';

const HIDDEN = '[hidden]';
/** By name and at any depth, so that a new action is covered without a thought. */
const SECRET_FIELD = /password|passphrase|secret|token|credential|api_?key|^(env|headers)$/i;
/** Those that hold secrets under a plain name. */
const ALSO_SECRET: Partial<Record<ActionName, RegExp>> = {
  'variables.set': /^value$/,
  'mcpServers.save': /^(args|url)$/,
  'webhooks.create': /^url$/,
  'webhooks.update': /^url$/,
  // Nothing says what another extension takes.
  'extensions.run': /^input$/,
};
/** Only free-form inputs go deeper. */
const MAX_DEPTH = 16;

/** The shape stays, so that the types still hold. */
export function withoutSecrets(action: ActionName, input: unknown): unknown {
  const isSecret = (field: string): boolean => SECRET_FIELD.test(field) || !!ALSO_SECRET[action]?.test(field);

  function clean(value: unknown, hide: boolean, depth: number): unknown {
    if (typeof value === 'string') return hide ? HIDDEN : withoutCredentials(value);
    if (typeof value === 'number' && hide && action === 'extensions.run') return HIDDEN;
    if (typeof value !== 'object' || value === null) return value;
    if (depth > MAX_DEPTH) return HIDDEN;
    if (Array.isArray(value)) return value.map((item) => clean(item, hide, depth + 1));
    return Object.fromEntries(
      Object.entries(value).map(([field, item]) => [field, clean(item, hide || isSecret(field), depth + 1)]),
    );
  }
  return clean(input, false, 0);
}
