import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LIMITS } from '../limits';
import { inputPieces } from './viewer';

test('a paste is cut into pieces that fit, between characters', () => {
  const run = fc.tuple(fc.constantFrom('a', 'é', '─', '😀'), fc.nat(30_000));
  const property = fc.property(fc.array(run, { maxLength: 5 }), (runs) => {
    const text = runs.map(([character, count]) => character.repeat(count)).join('');
    const pieces = inputPieces(text);
    expect(pieces.join('') === text).toBe(true);
    for (const piece of pieces) {
      expect(piece.isWellFormed()).toBe(true);
      expect(Buffer.byteLength(piece)).toBeLessThanOrEqual(LIMITS.socketInputLength);
    }
  });
  fc.assert(property, { seed: 4180 });
});
