import fc from 'fast-check';
import { expect, test } from 'vitest';
import { layOut, NODE_PX } from './layout';

/** Each depends on earlier ones and on some that are not shown, and they come in any order. */
const graphs = fc
  .array(fc.uniqueArray(fc.nat(30), { maxLength: 3 }), { maxLength: 25, size: 'max' })
  .map((lists) =>
    lists.map((list, index) => ({
      id: `t${index}`,
      dependsOn: list.map((other) => (other < index ? `t${other}` : `gone${other}`)),
    })),
  )
  .chain((tasks) => fc.shuffledSubarray(tasks, { minLength: tasks.length }));

test('every link is drawn forwards, and neither a task nor an edge covers a task', () => {
  fc.assert(
    fc.property(graphs, (tasks) => {
      const { places, edges, width, height } = layOut(tasks);
      const links = tasks.flatMap(({ id, dependsOn }) =>
        dependsOn.filter((one) => one.startsWith('t')).map((from) => [from, id]),
      );
      expect(edges.map(({ from, to }) => [from, to]).sort()).toEqual(links.sort());
      expect(new Set(places.keys())).toEqual(new Set(links.flat()));

      const boxes = [...places.values()];
      const near = (point, reach) =>
        boxes.filter(({ x, y }) => x === point.x && Math.abs(y - point.y) < reach);
      for (const box of boxes) {
        expect(near(box, NODE_PX.height)).toEqual([box]);
        expect(box.x + NODE_PX.width <= width && box.y + NODE_PX.height / 2 <= height).toBe(true);
      }
      for (const { from, to, via } of edges) {
        const [start, end] = [places.get(from).x, places.get(to).x];
        const between = new Set(boxes.map(({ x }) => x).filter((x) => x > start && x < end));
        expect(start).toBeLessThan(end);
        expect(new Set(via.map(({ x }) => x))).toEqual(between);
        expect(via.flatMap((point) => near(point, NODE_PX.height / 2))).toEqual([]);
      }
    }),
    { seed: 7, numRuns: 150 },
  );
});

test('a cycle does not hang it', () => {
  const { places } = layOut([
    { id: 'a', dependsOn: ['b'] },
    { id: 'b', dependsOn: ['a'] },
  ]);
  expect(places.size).toBe(2);
});
