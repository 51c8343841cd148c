import fc from 'fast-check';
import { expect, test } from 'vitest';
import { looksSecret, parseDotenv } from './dotenv';

const SEEDED = { seed: 5, numRuns: 500 };
const parse = (text) => Object.fromEntries(parseDotenv(text, '.env').map(({ name, value }) => [name, value]));
const awkward = fc.string({ unit: fc.constantFrom(...'aZ9 \t\n#=$"\'`\\{}é🐑') });

test.each([
  ['A=#fff\nB=x #note\nC=\nD= # none', { A: '#fff', B: 'x', C: '', D: '' }],
  ['export A = b=c\nA2=pa$$word\nW=C:\\new', { A: 'b=c', A2: 'pa$$word', W: 'C:\\new' }],
  [
    'H=db\nA=${H}:${LATER}\nB="${H}\\n\\${H}"\nC=\'${H}\\n\'',
    { H: 'db', A: 'db:${LATER}', B: 'db\n${H}', C: '${H}\\n' },
  ],
  ['KEY="-----BEGIN\nabc\n" # pem\nA=1\nA=2', { KEY: '-----BEGIN\nabc\n', A: '2' }],
])('%j', (text, values) => expect(parse(text)).toEqual(values));

test.each([
  ['A=1\n\nB: 2', 'line 3: this is not NAME=value'],
  ['A="1\nB=2', 'line 1: the quote " is never closed'],
  ['A="a\nb"\nB="x"y', 'line 3: there is more after'],
  ['A=“x”', 'line 1: the value is in curly quotes'],
  [`A=1234567890\n${'A=${A}${A}\n'.repeat(40)}`, 'this value is too long'],
])('%j is refused', (text, why) => expect(() => parse(text)).toThrow(why));

test('any values, in either kind of quotes, read back the same', () => {
  const written = (value, single) =>
    single && !value.includes("'") ? `'${value}'` : `"${value.replace(/["\\$]/g, '\\$&')}"`;
  fc.assert(
    fc.property(
      fc.array(fc.tuple(awkward, fc.boolean(), fc.constantFrom('', ' ', " # it's", '\n\n# A="'))),
      (entries) => {
        const text = entries
          .map(([value, single, after], at) => `V${at}=${written(value, single)}${after}`)
          .join('\n');
        expect(Object.values(parse(text))).toEqual(entries.map(([value]) => value));
      },
    ),
    SEEDED,
  );
});

test('any text is read, or refused with one of its lines', () => {
  fc.assert(
    fc.property(awkward, (text) => {
      try {
        return parseDotenv(text, '.env').every(({ name }) => text.includes(name));
      } catch ({ message }) {
        return Number(/^\.env, line (\d+):/.exec(message)?.[1]) <= text.split('\n').length;
      }
    }),
    SEEDED,
  );
});

test('what looks secret', () => {
  const secrets =
    'API_KEY=a DB_PASSWORD=1234 URL=redis://:pw@host X=ghp_0123456789abcdefghijklmnop C=Host=db;Password=x';
  const others = 'NODE_ENV=development AUTH_ENABLED=true TOKEN_TTL=3600 URL=http://localhost:3000/a';
  const found = parseDotenv(`${secrets}`.replaceAll(' ', '\n'), '').concat(
    parseDotenv(others.replaceAll(' ', '\n'), ''),
  );
  expect(found.map(looksSecret)).toEqual([true, true, true, true, true, false, false, false, false]);
});
