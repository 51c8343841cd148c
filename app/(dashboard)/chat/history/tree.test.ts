import { expect, test } from 'vitest';
import { layOut } from './tree';

test('side branches hang off the current one, which runs straight down', () => {
  const turns = [
    ['a', null, true],
    ['old', 'a', false],
    ['b', 'a', true],
    ['older', 'old', false],
    ['c', 'b', true],
  ].map(([id, parentId, onPath]) => ({ id, parentId, onPath }));
  const drawn = layOut(turns).map(({ turn, depth, branches }) => `${depth}${branches ? '>' : ' '}${turn.id}`);
  expect(drawn).toEqual(['0 a', '1>old', '1 older', '0 b', '0 c']);
});

test('a long conversation does not overflow the stack', () => {
  const turns = Array.from({ length: 20_000 }, (_, at) => ({ id: `${at}`, parentId: `${at - 1}` }));
  expect(layOut(turns).at(-1)).toMatchObject({ turn: { id: '19999' }, depth: 0 });
});
