// An agent's error, as a sentence that names the cause and the way out.
import { RpcError, textAt } from './rpc';

const AUTH_REQUIRED = -32000;
const DETAIL_CHARS = 1000;

const LOGIN =
  /\b401\b|unauthori[sz]ed|unauthenticated|authentication|not logged in|(invalid|incorrect|missing).{0,30}(api.?key|environment variable)|api.?key.{0,20}(not valid|invalid|missing)/i;
const RATE_LIMIT = /\b429\b|rate.?limit|too many requests|usage.?limit|quota|resource.exhausted/i;
const NO_MODEL = /\b404\b|model.{0,80}(not.found|not exist|not supported)|(unknown|invalid).model/i;

/** Some pass on the body of the provider's answer as it is. */
function unwrap(text: string): string {
  try {
    return textAt(JSON.parse(text), 'error', 'message') ?? text;
  } catch {
    return text;
  }
}

/** What the agent said, without a full stop. */
export function detailOf({ message, data }: RpcError): string {
  const said = message.replace(/^(Internal error|Invalid params):? */, '').trim();
  const more = textAt(data) ?? textAt(data, 'message') ?? textAt(data, 'details') ?? '';
  const parts = said.includes(more) ? [said] : [said, more];
  const detail = parts.filter(Boolean).map(unwrap).join(': ');
  return detail.slice(0, DETAIL_CHARS).trim().replace(/\.$/, '') || 'it gave no reason';
}

/** Gemini uses the HTTP status as its code. */
function clues({ code, message, data }: RpcError): string {
  return `${code} ${message.slice(0, DETAIL_CHARS)} ${JSON.stringify(data ?? '').slice(0, DETAIL_CHARS)}`;
}

export function needsLogin(error: RpcError): boolean {
  return error.code === AUTH_REQUIRED || LOGIN.test(clues(error));
}

export function explain(agent: string, error: RpcError): string {
  const detail = detailOf(error);
  if (needsLogin(error))
    return `${agent} needs a login (${detail}). Log in to it in a terminal session, or give it a key as a variable, and retry.`;
  if (RATE_LIMIT.test(clues(error)))
    return `${agent} has met a rate limit (${detail}). Wait and retry, or choose another model.`;
  if (NO_MODEL.test(clues(error)))
    return `${agent} could not find its model (${detail}). Choose another model for this chat, and retry.`;
  return `${agent} failed (${detail}). Retry, or choose another model if it fails again.`;
}
