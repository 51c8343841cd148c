import fc from 'fast-check';
import { expect, test } from 'vitest';
import { familiesOf, membersOf } from './family';

/** Each has an older parent or none. Some are left out, as by a filter, and the order is any. */
const lists = fc
  .array(fc.option(fc.nat()), { maxLength: 30 })
  .map((picks) =>
    picks.map((pick, index) => ({
      id: `s${index}`,
      parentId: pick === null || index === 0 ? null : `s${pick % index}`,
    })),
  )
  .chain((sessions) => fc.shuffledSubarray(sessions));

test('every session shows once, under its parent if that is listed, and the first one leads', () => {
  fc.assert(
    fc.property(lists, (sessions) => {
      const families = familiesOf(sessions);
      const rows = membersOf(families);
      const ids = sessions.map(({ id }) => id);
      expect(rows.map(({ session }) => session.id).sort()).toEqual(ids.toSorted());
      for (const [index, { session, depth }] of rows.entries()) {
        const above = rows.slice(0, index).findLast((row) => row.depth < depth);
        expect(above?.session.id).toBe(ids.includes(session.parentId) ? session.parentId : undefined);
      }
      if (sessions[0]) expect(membersOf([families[0]]).map(({ session }) => session)).toContain(sessions[0]);
    }),
    { seed: 8, numRuns: 200 },
  );
});
