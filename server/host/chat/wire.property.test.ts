import fc from 'fast-check';
import { expect, test } from 'vitest';
import { splitLines } from './wire';

const text = fc.string({ unit: fc.constantFrom('a', 'é', '😀', '\u2028', '\n', '\r', '"'), maxLength: 20 });

test('lines come whole wherever the bytes are cut, and a long one takes no other with it', () => {
  const stream = fc.record({
    texts: fc.array(text),
    end: fc.constantFrom('\n', '\r\n', '\n\n'),
    cuts: fc.array(fc.nat()),
  });
  fc.assert(
    fc.property(stream, ({ texts, end, cuts }) => {
      const lines = texts.map((text) => JSON.stringify({ text }));
      const bytes = Buffer.from(lines.map((line) => line + end).join(''));
      const got = [];
      const splitter = splitLines(
        (line) => got.push(line),
        () => got.push('too long'),
        40,
      );
      const edges = [0, ...cuts.map((cut) => cut % (bytes.length + 1)).sort((a, b) => a - b), bytes.length];
      edges.slice(1).forEach((to, index) => splitter.write(bytes.subarray(edges[index], to)));
      splitter.end();
      const fits = (line) => Buffer.byteLength(line) + (end === '\r\n' ? 1 : 0) <= 40;
      expect(got).toEqual(lines.map((line) => (fits(line) ? line : 'too long')));
    }),
    { seed: 6, numRuns: 500 },
  );
});
