import { expect, test } from 'vitest';
import { afterMove, linkedPath, shown } from './paths';

test.each([
  ['b.md#part', 'my #docs/b.md'],
  ['../img/a%20b.png?raw=1', 'img/a b.png'],
  ['/top.md', 'top.md'],
  ['../../../up.md', 'up.md'],
  ['https://example.com/a.png', undefined],
  ['//example.com/a.png', undefined],
  ['#part', undefined],
  ['100%', undefined],
])('the link %s leads to %s', (href, path) => {
  expect(linkedPath('my #docs/a.md', href)).toBe(path);
});

test('a move takes along what is below, and no namesake', () => {
  expect(['src', 'src/a', 'src2'].map((path) => afterMove(path, 'src', 'lib'))).toEqual([
    'lib',
    'lib/a',
    'src2',
  ]);
});

test('a name cannot hide its characters', () => {
  expect(shown('a\n\tb\u202egnp.sh')).toBe('a¶␉b\ufffdgnp.sh');
});
