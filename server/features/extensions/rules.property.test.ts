import { PassThrough } from 'node:stream';
import { finished } from 'node:stream/promises';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { actionNames } from '@/lib/contracts';
import { DroverError } from '@/lib/errors';
import { readDeclarations } from './declarations';
import { parseManifest } from './install/manifest';
import { Log } from './log';
import { guards, isVetoable } from './reach';
import { withoutSecrets } from './secrets';
import { Supervisor } from './supervisor';

const seeded = { seed: 8, numRuns: 150 };

test('a secret is hidden at any depth, and the rest stays', () => {
  const field = fc.constantFrom(
    'password',
    'newPassword',
    'apiKey',
    'API_KEY',
    'accessToken',
    'env',
    'headers',
  );
  const path = fc.array(fc.constantFrom('a', 'b', 0), { maxLength: 30 });
  const wrap = (steps, value) =>
    steps.reduce((inner, step) => (step === 0 ? [inner] : { [step]: inner }), value);
  fc.assert(
    fc.property(path, field, path, (above, name, below) => {
      const input = {
        kept: 'plain',
        url: 'https://me:sesame@host/a',
        rest: wrap(above, { [name]: wrap(below, 'sesame') }),
      };
      const seen = withoutSecrets('sessions.create', input);
      expect(JSON.stringify(seen)).not.toContain('sesame');
      expect(seen).toMatchObject({ kept: 'plain', url: 'https://host/a' });
    }),
    seeded,
  );
});

test.each([
  ['mcpServers.save', { server: { args: ['--key', 'sesame'], url: 'https://host/sesame' } }],
  ['webhooks.create', { url: 'https://host/sesame' }],
  ['extensions.run', { input: { anything: 'sesame' } }],
])('%s holds a secret under a plain name', (action, input) => {
  expect(JSON.stringify(withoutSecrets(action, input))).not.toContain('sesame');
});

test('no veto reaches the way in, or the switch', () => {
  const free = actionNames.filter((name) => !isVetoable(name) && !guards(['*'], name));
  const needed = ['auth.login', 'auth.me', 'extensions.list', 'extensions.disable', 'extensions.remove'];
  expect(free).toEqual(expect.arrayContaining(needed));
  expect([guards(['*'], 'files.read'), guards(['*'], 'files.save')]).toEqual([false, true]);
});

test('any package.json gives a name that is safe as a folder, or a clear error', () => {
  const manifest = fc.oneof(
    fc.jsonValue(),
    fc.record({ name: fc.string({ unit: fc.constantFrom(...'aZ@/.-_ \\') }) }),
  );
  fc.assert(
    fc.property(manifest, (json) => {
      let name;
      try {
        name = parseManifest(Buffer.from(JSON.stringify(json))).name;
      } catch (error) {
        expect(error).toBeInstanceOf(DroverError);
        return;
      }
      expect(name).toMatch(/^[a-z\d][\w-]*$/);
    }),
    seeded,
  );
});

const action = { action: 'go', summary: 'Go', permission: 'files:read', input: {} };
test.each([
  [{ actions: [action, action] }, 'the action go twice'],
  [{ actions: [{ ...action, permission: 'public' }] }, 'actions.0.permission'],
  [{ agents: [{ id: 'pi', definition: { command: ['x'] } }] }, 'an agent pi already'],
  [{ agents: [{ id: 'mine', definition: { comand: ['x'] } }] }, 'comand'],
  [{ vetoes: [{ actions: ['git.pussh'] }] }, 'There is no action git.pussh.'],
  [{ listeners: [{ include: '*', timeoutSeconds: 1e9 }] }, 'timeoutSeconds'],
])('the declaration %j is refused', (given, words) => {
  const none = { actions: [], agents: [], listeners: [], vetoes: [] };
  expect(() => readDeclarations({ ...none, ...given }, (id) => id === 'pi')).toThrow(words);
});

test('the log has the same lines wherever the output is cut', async () => {
  const line = fc.string({ unit: fc.constantFrom(...'aé😀 '), minLength: 1 });
  await fc.assert(
    fc.asyncProperty(fc.array(line), fc.nat(), fc.constantFrom('\n', '\r\n'), async (lines, at, end) => {
      const [log, stream, bytes] = [new Log(), new PassThrough(), Buffer.from(lines.join(end))];
      log.follow('stdout', stream);
      const cut = at % (bytes.length + 1);
      stream.write(bytes.subarray(0, cut));
      await finished(stream.end(bytes.subarray(cut)));
      expect(log.read().map(({ text }) => text)).toEqual(lines);
    }),
    seeded,
  );
});

test('whatever happens in whatever order, one process runs at most, and in the end as many as are wanted', async () => {
  vi.useFakeTimers();
  const step = fc.constantFrom('crash', 'on', 'off', 'replace', 'replaceBadly', 'break', 'mend', 1, 20, 5000);
  await fc
    .assert(
      fc.asyncProperty(fc.array(step, { maxLength: 25, size: 'max' }), async (steps) => {
        const alive = new Set();
        let [wanted, isBroken, most] = [true, false, 0];
        const later = () => new Promise((resolve) => setTimeout(resolve, 10));
        async function start(fails) {
          const { promise: ended, resolve } = Promise.withResolvers();
          const end = () => (alive.delete(end), resolve('ended'));
          most = Math.max(most, alive.add(end).size);
          await later();
          if (fails) throw (end(), new Error('broken'));
          return { child: { ended, stop: () => later().then(end) } };
        }
        const supervisor = new Supervisor({
          ...{ start: () => start(isBroken), isWanted: () => wanted },
          ...{ onRunning() {}, onFailure() {} },
        });
        supervisor.settle();
        for (const one of steps) {
          if (typeof one === 'number') await vi.advanceTimersByTimeAsync(one);
          else if (one === 'crash') alive.forEach((end) => end());
          else if (one === 'break' || one === 'mend') isBroken = one === 'break';
          else if (one.startsWith('replace'))
            supervisor.replace(() => start(one !== 'replace')).catch(() => {});
          else {
            wanted = one === 'on';
            supervisor.settle();
          }
        }
        isBroken = false;
        await vi.runAllTimersAsync();
        expect([most <= 1, alive.size, Boolean(await supervisor.ready())]).toEqual([
          true,
          Number(wanted),
          wanted,
        ]);
      }),
      seeded,
    )
    .finally(() => vi.useRealTimers());
});
