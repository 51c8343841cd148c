// Makes a key and an address out of what people paste. No error repeats the text, which may be secret.
import { DroverError } from '@/lib/errors';

const INVISIBLE = /[\u00ad\u200b-\u200f\u2060\ufeff]/g;
const WRAPPING = /^[\s"'`‘’“”<]+|[\s"'`‘’“”>,;]+$/g;
/** As in a .env file, a shell's start-up file, JSON or a header. */
const KEY_LABEL = /^(?:(?:export|set)\s+)?[\w-]*(?:key|token|authorization)["']?(?:\s*=(?!=*$)|\s*:\s)/i;
const ADDRESS_LABEL = /^(?:(?:export|set)\s+)?\w*(?:url|base|host)["']?(?:\s*=|\s*:\s)/i;
/** What pi appends itself. */
const OPERATION = /\/(?:(?:chat\/)?completions|responses|v1\/messages|models(?:\/[^/]+:\w+)?)$/i;

const unwrap = (text: string): string => text.replace(INVISIBLE, '').replace(WRAPPING, '');
const mistake = (message: string, hint: string): DroverError =>
  new DroverError('invalid_input', message, hint);

/** Empty if there is none. */
export function cleanKey(pasted: string): string {
  const value = unwrap(unwrap(pasted).replace(KEY_LABEL, ''));
  // A long key that was copied from a narrow window has breaks in it.
  const key = unwrap(value.replace(/^Bearer\s+/i, '')).replace(/\s+/g, '');
  if (/\.{3}|\*{3}|[…•]/.test(key))
    throw mistake(
      'That is the shortened form of a key, with a part hidden.',
      'A provider shows a whole key only once. If you no longer have it, make a new one.',
    );
  if (/[^\x21-\x7e]/.test(key))
    throw mistake('The key has a character that no key has.', 'Copy it again, with nothing around it.');
  if (/^https?:\/\//i.test(key))
    throw mistake('The key is an address.', 'Check that the two are not swapped.');
  return key;
}

/** A machine nearby seldom has a certificate. */
function schemeFor(address: string): string {
  const [host = ''] = address.split('/');
  const isNear = /^[^.]*$|^[\d.]+$|\.(local|lan|internal)$|:\d+$/i.test(host) && !host.endsWith(':443');
  return isNear ? 'http' : 'https';
}

/** Null if there is none. */
export function cleanAddress(pasted: string): string | null {
  const text = unwrap(unwrap(pasted).replace(ADDRESS_LABEL, ''));
  if (text === '') return null;
  const url = URL.parse(/^[a-z][\w+.-]*:\//i.test(text) ? text : `${schemeFor(text)}://${text}`);
  if (!url || !/^https?:$/.test(url.protocol) || /\s/.test(text))
    throw mistake('The address is not an http or https address.', 'Write it like http://localhost:11434/v1.');
  if (url.username || url.password || url.search)
    throw mistake(
      'The address has a login or a query in it.',
      'Everyone here can see the address. Take that part out, and give the key as the key.',
    );
  const path = url.pathname.replace(/\/{2,}/g, '/').replace(/\/$/, '');
  return url.origin + path.replace(OPERATION, '');
}
