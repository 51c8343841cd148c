import fc from 'fast-check';
import { expect, test } from 'vitest';
import { serviceDefinition } from '@/lib/contracts/service-definition';
import { draftOf, settingsOf } from './draft';

const name = fc.stringMatching(/^[A-Za-z][\w-]{0,8}$/);
const line = fc.string({ minLength: 1 }).map((text) => `x${text}\ny`);
const seconds = fc.integer({ min: 1, max: 864_000 }).map((tenths) => tenths / 10);
const some = (fields) => fc.record(fields, { requiredKeys: [] });
const probes = [
  fc.record({ url: name.map((path) => `/${path}`) }),
  fc.record({ command: line }),
  fc.record({ port: name }),
];
const joined = (...parts) => fc.tuple(...parts).map((all) => Object.assign({}, ...all));

/** Every key, with values that are not the defaults. */
const fields = {
  command: line,
  cwd: line,
  env: fc.dictionary(fc.stringMatching(/^[A-C_]\w{0,5}$/), fc.string(), { minKeys: 1 }),
  dependsOn: fc.array(name, { minLength: 1 }),
  port: fc.constant(false),
  auto: fc.constant(false),
  keepHost: fc.constant(true),
  maxRestarts: fc.nat(1000),
  stop: line,
  ready: fc.oneof(
    fc.record({ timeoutSeconds: seconds }),
    joined(fc.oneof(...probes, fc.constant({ exit: true })), some({ timeoutSeconds: seconds })),
  ),
  health: joined(
    fc.oneof(...probes, fc.constant({})),
    some({
      intervalSeconds: seconds,
      timeoutSeconds: seconds,
      failures: fc.integer({ min: 1, max: 100 }),
      onFailure: fc.constant('restart'),
    }),
  ),
};

test('any definition comes back from the form as it went in', () => {
  expect(Object.keys(fields).sort()).toEqual(Object.keys(serviceDefinition.shape).sort());
  fc.assert(
    fc.property(name, fc.record(fields, { requiredKeys: ['command'] }), (name, definition) => {
      // A job has no port unless it asks for one.
      if (definition.ready?.exit && 'port' in definition) definition.port = true;
      expect(settingsOf([draftOf(name, definition)], '').services).toEqual({ [name]: definition });
    }),
    { seed: 1 },
  );
});

const web = (changes = {}) => ({ ...draftOf('web', { command: 'serve' }), ...changes });

test('lists and numbers are read as people type them', () => {
  expect(settingsOf([web({ dependsOn: ' api,db  cache, ', readyTimeout: ' 1,5' })], 'a b')).toEqual({
    services: {
      web: { command: 'serve', dependsOn: ['api', 'db', 'cache'], ready: { timeoutSeconds: 1.5 } },
    },
    ports: ['a', 'b'],
  });
});

test.each([
  [[web(), web({ name: ' web' })], 'Two services are called web.'],
  [[web({ name: ' ' })], 'A service has no name.'],
  [[web({ command: '' })], 'web has no command.'],
  [[web({ readyTimeout: '1,000' })], '“1,000”, is not a number.'],
  [[web({ healthBy: 'url' })], 'The health check of web has no url.'],
  [[web({ env: [['', 'x']] })], 'A variable of web has no name.'],
  [[web({ env: ['1', '2'].map((value) => ['A', value]) })], 'web sets A twice.'],
])('what would be lost on the way is refused: %#', (drafts, message) => {
  expect(() => settingsOf(drafts, '')).toThrow(message);
});
