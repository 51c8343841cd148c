import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cleanAddress, cleanKey } from './pasted';
import { withoutKey } from './trial/bad-answer';

const SEEDED = { seed: 6, numRuns: 500 };
const keys = fc.stringMatching(/^[!$]?[A-Za-z\d][\w$+/-]{7,40}={0,2}$/);

test('a key comes out the same from whatever it was copied with', () => {
  const wrappings = [
    (key) => key,
    (key) => `\ufeff ${key}\r\n`,
    (key) => `export OPENAI_API_KEY="${key}";`,
    (key) => `"apiKey": "${key}",`,
    (key) => `Authorization: Bearer ${key}`,
    (key) => `“${key.slice(0, 5)}\n  ${key.slice(5)}\u200b”`,
  ];
  fc.assert(
    fc.property(keys, fc.constantFrom(...wrappings), (key, wrap) => cleanKey(wrap(key)) === key),
    SEEDED,
  );
});

test('no word of a refusal is left that has much of the key', () => {
  fc.assert(
    fc.property(keys, fc.nat(2), fc.string({ maxLength: 5 }), (key, from, before) => {
      const part = key.slice(from, from + 6);
      expect(withoutKey(`Wrong: ${before}${part}.`, key)).not.toContain(part);
    }),
    SEEDED,
  );
});

test.each([
  ['localhost:11434/v1/', 'http://localhost:11434/v1'],
  ['models.example.com/v1/chat/completions', 'https://models.example.com/v1'],
  ['OPENAI_BASE_URL="HTTP://Box.lan:8000//v1/models"', 'http://box.lan:8000/v1'],
  ['[::1]:4000', 'http://[::1]:4000'],
  ['  ', null],
])('the address %j is %j', (pasted, address) => expect(cleanAddress(pasted)).toBe(address));

test.each([
  ['sk-proj-abc...wxyz', cleanKey, 'shortened form'],
  ['sk-abcé', cleanKey, 'a character that no key has'],
  ['https://models.example.com', cleanKey, 'is an address'],
  ['file:///models', cleanAddress, 'not an http or https address'],
  ['https://me:secret@models.example.com', cleanAddress, 'a login or a query'],
  ['https://models.example.com/v1?key=secret', cleanAddress, 'a login or a query'],
])('%j is refused', (pasted, clean, why) => expect(() => clean(pasted)).toThrow(why));
