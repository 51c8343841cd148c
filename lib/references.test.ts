import fc from 'fast-check';
import { expect, test } from 'vitest';
import { nearestFirst } from './nearest';
import { bestFits, type Candidate } from './references';

const ids = (found: Candidate[]) => found.map(({ id }) => id);
const all: Candidate[] = [
  { id: 'db11aaaa', names: ['tests'], projectId: 'shop' },
  { id: 'db11bbbb', names: ['tests'], projectId: 'blog', live: true },
  { id: 'cafe0000', names: ['Web'], projectId: 'blog' },
  { id: '12340000', names: ['cafe'], projectId: 'blog' },
];

test('a name means the one of this project, and else the live one', () => {
  expect(ids(bestFits(all, 'tests', { projectId: 'shop' }))).toEqual(['db11aaaa']);
  expect(ids(bestFits(all, 'tests'))).toEqual(['db11bbbb']);
  expect(ids(bestFits(all, 'web', { projectId: 'shop' }))).toEqual(['cafe0000']);
});

test('the start of an id needs four characters, yields to a name, and is never guessed', () => {
  expect(ids(bestFits(all, 'db'))).toEqual([]);
  expect(ids(bestFits(all, 'cafe'))).toEqual(['12340000']);
  expect(ids(bestFits(all, 'DB11A'))).toEqual(['db11aaaa']);
  expect(ids(bestFits(all, 'db11', { projectId: 'shop' }))).toEqual(['db11aaaa', 'db11bbbb']);
});

test('a name with one wrong character comes before unrelated ones', () => {
  const word = fc.stringMatching(/^[a-m]{3,20}$/);
  const others = fc.array(fc.stringMatching(/^[n-y]{1,20}$/));
  fc.assert(
    fc.property(word, others, fc.nat(), (name, rest, at) => {
      const typed = name.slice(0, at % name.length) + 'z' + name.slice((at % name.length) + 1);
      expect(nearestFirst([...rest, name], typed, (item) => [item])[0]).toBe(name);
    }),
    { seed: 8 },
  );
});
