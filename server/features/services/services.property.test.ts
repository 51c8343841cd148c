import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { inOrder } from './order';
import { expand } from './references';

const SEEDED = { seed: 5, numRuns: 300 };

test('any graph is put in order, or a cycle that is really in it is named', () => {
  const names = ['a', 'b', 'c', 'd', 'constructor'];
  const some = fc.subarray(names, { maxLength: 2 });
  const outcomes = new Set();
  fc.assert(
    fc.property(fc.tuple(...names.map(() => some)), some, (needs, wanted) => {
      const graph = new Map(names.map((name, index) => [name, { dependsOn: needs[index] }]));
      let order;
      try {
        order = inOrder(graph, wanted);
      } catch ({ message }) {
        const cycle = /cycle: (.*)\./.exec(message)[1].split(' → ');
        expect(cycle.at(-1)).toBe(cycle[0]);
        cycle.slice(1).forEach((name, index) => expect(graph.get(cycle[index]).dependsOn).toContain(name));
        return void outcomes.add('cycle');
      }
      outcomes.add('order');
      expect(new Set(order)).toEqual(
        new Set([...wanted, ...order.flatMap((name) => graph.get(name).dependsOn)]),
      );
      order.forEach((name, index) =>
        expect(order.slice(0, index)).toEqual(expect.arrayContaining(graph.get(name).dependsOn)),
      );
    }),
    SEEDED,
  );
  expect(outcomes.size).toBe(2);
});

describe('references', () => {
  const ports = new Map([
    ['api', { port: 20_001, url: 'https://box.local:20021' }],
    ['db', { port: 20_002, url: '' }],
  ]);
  const fill = (text) => expand(text, { ports, services: ['api', 'worker'], dbName: 'shop_1' }, 'It');
  const PIECES = {
    '{api.port}': '20001',
    '{API.Port}': '20001',
    '{api.url}': 'https://box.local:20021',
    '{api.path}': '/.drover/api',
    '{db.port}': '20002',
    '{DB_NAME}': 'shop_1',
    '{{api.port}}': '{api.port}',
    '{{nobody.url}}': '{nobody.url}',
    ...Object.fromEntries(
      [
        '${DB_NAME}',
        '${api.port}',
        '{process.exit}',
        '{{.State.Status}}',
        '{{user.name}}',
        '{a,b}',
        '$& ',
        '{"a":1}',
      ].map((same) => [same, same]),
    ),
  };

  test('each is replaced, and all else is left as it is', () => {
    fc.assert(
      fc.property(
        fc.array(fc.constantFrom(...Object.keys(PIECES))),
        (pieces) => fill(pieces.join('')) === pieces.map((piece) => PIECES[piece]).join(''),
      ),
      SEEDED,
    );
  });

  test.each([
    ['{nobody.port}', 'there is no service or named port nobody'],
    ['{worker.port}', 'worker has no port'],
    ['{api.prot}', 'api has only .port, .url and .path'],
    ['{db.url}', 'db has only .port'],
  ])('%s is refused', (reference, why) => {
    expect(() => fill(`secret ${reference}`)).toThrow(`It refers to ${reference}, but ${why}.`);
  });
});
