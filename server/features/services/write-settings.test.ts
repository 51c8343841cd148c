import fc from 'fast-check';
import { parse } from 'smol-toml';
import { expect, test } from 'vitest';
import { decodeText } from '../../platform/files';
import { withSettings } from './write-settings';

const KEYS =
  'services ports command cwd env dependsOn port auto ready health maxRestarts stop keepHost url timeoutSeconds'.split(
    ' ',
  );

/** What a file says, with its keys spelt as in the schema. */
function read(bytes) {
  const respell = (table, isOwnNames) =>
    Object.fromEntries(
      Object.entries(table).map(([given, value]) => {
        const key =
          (!isOwnNames &&
            KEYS.find((one) => one.toLowerCase() === given.toLowerCase().replace(/[-_]/g, ''))) ||
          given;
        const isTable = typeof value === 'object' && !Array.isArray(value);
        return [key, isTable ? respell(value, !isOwnNames && ['services', 'env'].includes(key)) : value];
      }),
    );
  const { services = {}, ports = [] } = respell(parse(decodeText(bytes, 'drover.toml')), false);
  return { services, ports };
}

function edit(bytes, change) {
  const after = read(bytes);
  change(after);
  const result = withSettings(bytes, read(bytes), after);
  expect(read(result)).toEqual(after);
  return Buffer.from(result);
}

const LONG = 'x'.repeat(100);
const CASES = [
  [
    'a new file',
    '',
    (all) => {
      all.ports = ['db'];
      all.services.web = { command: 'say "hi"', env: { A: "it's\n" }, health: {}, cwd: undefined };
      all.services.api = { env: { A: LONG }, command: 'b', dependsOn: ['web'] };
    },
    `ports = ["db"]\n\n[services.web]\ncommand = 'say "hi"'\nenv = { A = "it's\\n" }\nhealth = {}\n\n[services.api]\ncommand = "b"\ndependsOn = ["web"]\n\n[services.api.env]\nA = "${LONG}"\n`,
  ],
  [
    'a changed service keeps its comments and spelling',
    '[Services.web] # ours\n  # why\n  COMMAND  =  "a" # note\n  depends_on = ["x"]\n  auto = false\n\n# end\n',
    ({ services }) => (services.web = { command: 'b', dependsOn: ['y'], cwd: 'ui' }),
    '[Services.web] # ours\n  # why\n  COMMAND  =  "b" # note\n  depends_on = ["y"]\n  cwd = "ui"\n\n# end\n',
  ],
  [
    'text that looks like a header',
    'setup = """\n[services.web]\ncommand = "a" \\"""\n""""\n[services.web]\ncommand = \'\'\'\n[x]\'\'\'',
    ({ services }) => (services.web = { command: 'b', port: false }),
    'setup = """\n[services.web]\ncommand = "a" \\"""\n""""\n[services.web]\ncommand = "b"\nport = false\n',
  ],
  [
    'a removed service takes its sub-tables along',
    '[services.a]\ncommand = "a"\n\n# about b\n[services.b]\ncommand = "b"\n\n[services.a.env]\nA = "1"\n',
    ({ services }) => delete services.a,
    '# about b\n[services.b]\ncommand = "b"\n',
  ],
  [
    'variables that differ in letter case',
    '[services.a]\ncommand = "a"\n[services.a.Env]\nab = "1" # low\nA_B = "2"\n',
    ({ services }) => (services.a.env = { ab: '1', AB: '3' }),
    '[services.a]\ncommand = "a"\n[services.a.Env]\nab = "1" # low\nAB = "3"\n',
  ],
  [
    'dotted keys',
    'services.a.command = "a"\nservices.a.ready.url = "/"\ninstall = false\n',
    ({ services }) =>
      Object.assign(services, { a: { command: 'a', ready: { port: 'db' } }, b: { command: 'b' } }),
    'services.a.command = "a"\nservices.a.ready.port = "db"\ninstall = false\n\n[services.b]\ncommand = "b"\n',
  ],
  [
    'one inline table',
    "services = { a = {command='a'}, b = { command = 'b', auto = false }, c = { command = 'c' } } # all\n",
    (all) => (all.services = { a: all.services.a, b: { command: 'b' }, d: { command: 'd' } }),
    "services = { a = {command='a'}, b = { command = 'b' }, d = { command = \"d\" } } # all\n",
  ],
  [
    'ports go above the first header and its comment',
    '# The file\n\n# The app\n[services.a]\ncommand = "a"\n',
    (all) => (all.ports = ['db']),
    '# The file\n\nports = ["db"]\n\n# The app\n[services.a]\ncommand = "a"\n',
  ],
  [
    'the last port',
    'setup = "a"\nPorts = [\n  "db", # ]\n]\ninstall = false\n',
    (all) => (all.ports = []),
    'setup = "a"\ninstall = false\n',
  ],
];

const SAVED = [
  ['plain', (text) => Buffer.from(text)],
  ['BOM and CRLF', (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`)],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['big-endian UTF-16', (text) => Buffer.from(text, 'utf16le').swap16()],
];

test.each(CASES)('%s', (_title, text, change, expected) => {
  expect(edit(Buffer.from(text), change).toString()).toBe(expected);
  for (const [, save] of text ? SAVED : []) expect(edit(save(text), change)).toEqual(save(expected));
});

test.each([
  [
    'a key that is there twice',
    '[services.a]\ncommand = "a"\nCommand = "b"',
    { a: { command: 'b' } },
    'c',
    'both "command" and "Command"',
  ],
  [
    'a file that has changed',
    '[services.b]\ncommand = "a"',
    { a: { command: 'a' } },
    'c',
    'not the ones that were read',
  ],
  ['services as a list', '[[services]]\ncommand = "a"', {}, 'c', 'the result would not'],
  ['half a character', '', {}, '\ud800', 'the result would not'],
])('refuses %s', (_title, text, services, command, why) => {
  const write = () =>
    withSettings(Buffer.from(text), { services, ports: [] }, { services: { a: { command } }, ports: [] });
  expect(write).toThrow(
    expect.objectContaining({
      code: 'conflict',
      message: expect.stringContaining(why),
      hint: expect.stringContaining('by hand'),
    }),
  );
});

test('refuses more changes at once than it can make quickly', () => {
  const bytes = Buffer.from(`# ${'x'.repeat(900_000)}\n`);
  const services = Object.fromEntries(Array.from({ length: 30 }, (_, n) => [`s${n}`, { command: 'a' }]));
  expect(() => withSettings(bytes, read(bytes), { services, ports: [] })).toThrow('too many changes');
});

const text = fc.string({
  unit: fc.constantFrom(...'a "\'\\#=,.{}[]\n\t\x7fé😀', '[services.web]', LONG),
  maxLength: 6,
});
const name = fc.constantFrom('web', 'Web', 'api', 'a-b', 'env', 'constructor');
const some = (model, requiredKeys = []) => fc.record(model, { requiredKeys, noNullPrototype: true });
const named = (keys, value) => fc.dictionary(keys, value, { noNullPrototype: true, maxKeys: 3 });
const probe = some({ url: text, timeoutSeconds: fc.constantFrom(0.5, 30) });
const definition = some(
  {
    command: text,
    env: named(fc.constantFrom('A', 'a', 'A_B', 'AB'), text),
    dependsOn: fc.array(name, { maxLength: 2 }),
    keepHost: fc.boolean(),
    ready: probe,
    health: probe,
  },
  ['command'],
);
const settings = some({ services: named(name, definition), ports: fc.array(name, { maxLength: 2 }) }, [
  'services',
  'ports',
]);

/** Writes a table in the styles that `pick` chooses: under a header, with dotted keys, or inline. */
function render(table, pick, path = [], prefix = [], isInline = false) {
  const [pairs, sections] = [[], []];
  const isOwnNames = path.length === 1 || (path.length === 3 && /^env$/i.test(path[2]));
  for (const [given, value] of Object.entries(table)) {
    const spellings = [
      given,
      given.toUpperCase(),
      given.replace(/[A-Z]/, '_$&'),
      given.replace(/[A-Z]/, '-$&'),
    ];
    const key = isOwnNames ? given : spellings[pick(4)];
    const dotted = (keys) =>
      keys.map((one) => [one, `"${one}"`, `'${one}'`][pick(3)]).join(pick(2) ? '.' : ' . ');
    const inner = [...path, key];
    const isTable = typeof value === 'object' && !Array.isArray(value);
    const style = isTable && pick(3);
    if (!isTable)
      pairs.push(`${dotted([...prefix, key])} = ${JSON.stringify(value).replaceAll('\x7f', '\\u007f')}`);
    else if (style === 0 && !isInline) {
      const below = render(value, pick, inner);
      sections.push(`[${dotted(inner)}]`, ...below.pairs, '', ...below.sections);
    } else if (style === 1 && Object.keys(value).length) {
      const below = render(value, pick, inner, [...prefix, key], isInline);
      pairs.push(...below.pairs);
      sections.push(...below.sections);
    } else
      pairs.push(
        `${dotted([...prefix, key])} = {${render(value, pick, inner, [], true).pairs.join(pick(4) ? ', ' : ', # more\n')}}`,
      );
  }
  return { pairs, sections };
}

test('any file can be made to say any settings, and keeps the rest', () => {
  const head = "# Ours\nsetup = '''\n[services.web]\nports = 1'''\n";
  const tail = '[other]\nsince = 2020-01-01 10:00:00 # end\n';
  const property = fc.property(
    settings,
    settings,
    fc.infiniteStream(fc.noBias(fc.nat(11))),
    fc.constantFrom(...SAVED),
    (before, after, choices, [, save]) => {
      const { pairs, sections } = render(before, (count) => choices.next().value % count);
      const bytes = save(`${head}${[...pairs, ...sections].join('\n')}\n${tail}`);
      expect(withSettings(bytes, before, structuredClone(before))).toEqual(bytes);

      const result = Buffer.from(withSettings(bytes, before, after));
      expect(read(result)).toEqual(after);
      expect(result.indexOf(save(head))).toBe(0);
      expect(decodeText(result, 'drover.toml')).toContain(tail);

      // One more service leaves every line of the others, unless they are all in one inline table.
      const more = withSettings(bytes, before, {
        ...before,
        services: { ...before.services, extra: { command: 'x' } },
      });
      const without = decodeText(more, 'drover.toml').replace(
        /\n\[services\.extra\]\ncommand = "x"\n|(, | )extra = \{ command = "x" \} ?/i,
        '',
      );
      expect(without.replace(/\n+/g, '\n')).toBe(decodeText(bytes, 'drover.toml').replace(/\n+/g, '\n'));
    },
  );
  fc.assert(property, { seed: 2026, numRuns: 100 });
});
