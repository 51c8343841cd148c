import fc from 'fast-check';
import { expect, test } from 'vitest';
import { actionNames, actions } from '@/lib/contracts';
import { routeOf } from './routes';
import { readKey, writeKey } from '../../cli/node-key';
import { nodeAddress } from '../../cli/node-options';
import { shouldLead } from '../../platform/cluster/beat';
import { Keys } from '../../platform/cluster/keys';
import { keysFrom } from '../../platform/secrets';
import { mayTake, whyUnplaced } from '../tasks/placing';

const seeded = { seed: 10, numRuns: 200 };

test('every route names a field that its action has', () => {
  const wrong = actionNames.filter((name) => {
    const route = routeOf(name);
    return 'field' in route && !(route.field in actions[name].input.shape);
  });
  expect(wrong).toEqual([]);
});

test('however nodes come and go, never two lead, and after a round of beats a fit one does', () => {
  const steps = fc.array(fc.tuple(fc.constantFrom('beat', 'silence'), fc.nat(3)), { maxLength: 40 });
  fc.assert(
    fc.property(fc.array(fc.boolean(), { minLength: 3, maxLength: 3 }), steps, (keyed, picks) => {
      const all = [true, ...keyed].map((has, at) => ({
        id: `${at}`,
        publicKey: has ? 'shared' : `${at}`,
        online: false,
        leads: false,
      }));
      const beat = (node) => ((node.online = true), (node.leads = shouldLead(all, node.id)));
      const leaders = () => all.filter(({ leads }) => leads);
      for (const [step, at] of picks) {
        if (step === 'beat') beat(all[at]);
        else Object.assign(all[at], { online: false, leads: false });
        expect(leaders().length).toBeLessThan(2);
      }
      const online = all.filter((node) => node.online);
      [...online, ...online].forEach(beat);
      expect(leaders()).toHaveLength(Math.min(online.length, 1));
      if (online.some(({ publicKey }) => publicKey === 'shared'))
        expect(leaders()[0].publicKey).toBe('shared');
    }),
    seeded,
  );
});

test('a task goes only where its project, labels and workspace allow, and otherwise says why it waits', () => {
  const ids = ['a', 'b', 'c'];
  const labels = fc.subarray(['gpu', 'mac']);
  const node = fc.record({
    labels,
    online: fc.boolean(),
    draining: fc.boolean(),
    slots: fc.constantFrom(null, 0, 2),
  });
  const group = fc.record({ labels, nodeId: fc.constantFrom(null, ...ids), copies: fc.subarray(['b', 'c']) });
  fc.assert(
    fc.property(fc.tuple(node, node, node), group, (states, wants) => {
      const all = states.map((state, at) => ({ ...state, id: ids[at], name: ids[at] }));
      const task = { ...wants, projectNodeId: 'a' };
      const takers = all.filter((one) => mayTake(task, one, all));
      expect(whyUnplaced(task, all) === undefined).toBe(takers.length > 0);
      for (const taker of takers) {
        expect(taker.online).toBe(true);
        if (task.nodeId) expect(taker.id).toBe(task.nodeId);
        else {
          expect(['a', ...task.copies]).toContain(taker.id);
          expect([taker.draining, all[0].online]).toEqual([false, true]);
          expect(taker.labels).toEqual(expect.arrayContaining(task.labels));
        }
      }
    }),
    seeded,
  );
});

test('a loan gives one node the keys of logins, and none of secrets', () => {
  const [first, guest, other] = ['first', 'guest', 'other'].map((id) => {
    const keys = new Keys(keysFrom(id));
    return { keys, row: { id, name: id, publicKey: keys.publicKey, lentKeys: null } };
  });
  const lentKeys = first.keys.loanFor(guest.row);
  guest.keys.adopt({ ...guest.row, lentKeys }, first.row);
  other.keys.adopt({ ...other.row, id: 'guest', lentKeys }, first.row);
  expect(guest.keys.derive('login')).toBe(first.keys.derive('login'));
  expect(guest.keys.derive('local token')).not.toBe(first.keys.derive('local token'));
  expect(() => guest.keys.derive('variables', 'sealing')).toThrow(/guest lacks the shared key/);
  expect([other.keys.fit, other.keys.loanFor(guest.row)]).toEqual([false, undefined]);
});

test('a key survives wrapping and quotes, and one that is cut short is refused', () => {
  fc.assert(
    fc.property(fc.string({ minLength: 32 }), fc.nat(), (secret, pick) => {
      const key = writeKey(secret);
      const at = pick % key.length;
      expect(readKey(`\uFEFF"${key.slice(0, at)}\r\n  ${key.slice(at)}"\r\n`)).toBe(secret);
      expect(() => readKey(key.slice(0, at) + key.slice(at + 1))).toThrow(/cut short|no shared key/);
    }),
    seeded,
  );
});

test('an address is a host with or without a port', () => {
  expect([' Box.TS.net:4181 ', '100.64.0.2', 'fd7a::1', '[fd7a::1]:9'].map(nodeAddress)).toEqual([
    { host: 'box.ts.net', port: 4181 },
    { host: '100.64.0.2', port: 0 },
    { host: 'fd7a::1', port: 0 },
    { host: 'fd7a::1', port: 9 },
  ]);
  for (const bad of ['', '4181', ':4181', '0.0.0.0:4181', 'box:70000', 'http://box:4181'])
    expect(() => nodeAddress(bad), bad).toThrow(/such as/);
});
