import { createMcpToolName } from '@earendil-works/pi-mcp';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import * as pi from '@/node_modules/@earendil-works/pi-coding-agent/dist/core/prompt-templates.js';
import { parseFrontmatter } from '@/node_modules/@earendil-works/pi-coding-agent/dist/utils/frontmatter.js';
import { skillText, zipOf } from '@/e2e/support/kit';
import { DroverError } from '@/lib/errors';
import { cleanPath } from '../../../platform/sources/source';
import { readGitAddress } from '../../../platform/sources/git';
import { openZip, writeZip } from '../zip';
import { agentNames } from '../tools';
import { fillTemplate, splitArguments } from './fill';
import { pastedEntries, readServer } from './mcp-json';
import { promptProblems, readPrompt, writePrompt } from './prompt';
import { readSkill } from './skill';

const SEEDED = { seed: 6, numRuns: 400 };
const madeOf = (...pieces) => fc.string({ unit: fc.constantFrom(...pieces), maxLength: 24, size: 'max' });
const holds = (...args) => fc.assert(fc.property(...args), SEEDED);
const skill = (text) => readSkill(Buffer.from(text), 'pdf/SKILL.md', 'pdf');
const servers = (text) =>
  Object.entries(pastedEntries(text, 'JSON')).map(([name, entry]) => [name, readServer(entry, name).server]);

/** Whatever the input, it is read or refused in words. */
function neverCrashes(read) {
  try {
    read();
  } catch (error) {
    expect(error).toBeInstanceOf(DroverError);
    expect(error.hint).toBeTruthy();
  }
}

describe('templates', () => {
  const line = madeOf('a', 'b', ' ', ' ', '\n', '"', "'", '\\', '$1', 'é');
  const template = madeOf(...'$ $ { } @ : :- 0 1 2 x ARGUMENTS ${1:- ${@: ${@:2} $1'.split(' '));

  test('arguments are split and filled in as pi does it', () => {
    holds(line, (typed) => void expect(splitArguments(typed)).toEqual(pi.parseCommandArgs(typed)));
    holds(template, line, (text, typed) => {
      expect(fillTemplate(text, typed)).toBe(pi.substituteArgs(text, pi.parseCommandArgs(typed)));
    });
  });

  test('one cannot grow without bound', () => {
    expect(() => fillTemplate('$@'.repeat(5000), 'x'.repeat(100_000))).toThrow(
      'more than 2,000,000 characters',
    );
  });

  test('what is exported reads back the same', () => {
    const words = madeOf(...'a:#[]"\'-|>é', '---', ': ', 'true').map((text) => text.trim());
    const body = madeOf('a', '\n', '---', ': ', '$1', 'description', 'argument-hint: [')
      .map((text) => text.trim())
      .filter(Boolean);
    holds(fc.record({ description: words, argumentHint: words, text: body }), (prompt) => {
      expect(readPrompt(Buffer.from(writePrompt(prompt)), 'a.md')).toEqual({ ...prompt });
    });
  });

  test('a hint in brackets is words, and a price is warned of', () => {
    const { argumentHint } = readPrompt(Buffer.from('---\nargument-hint: [file] [focus]\n---\nGo'), 'a.md');
    expect(argumentHint).toBe('[file] [focus]');
    expect(promptProblems('Under $100, in ${1}', 'a.md').map(({ message }) => message)).toEqual([
      'a.md: $100 is read as an argument, and will be replaced.',
      'a.md: ${1} is not filled in.',
    ]);
  });
});

describe('skills', () => {
  const clean = skillText('pdf', 'Liest PDFs für dich.');

  test.each([
    ['a byte-order mark and CRLF', `\ufeff${clean.replaceAll('\n', '\r\n')}`],
    ['no-break spaces', clean.replaceAll(': ', ':\u00a0')],
    ['UTF-16', Buffer.from(`\ufeff${clean}`, 'utf16le')],
    ['blank lines, spaces and capitals', `\n\n${clean.replaceAll('---', '--- ').replace('name:', 'Name:')}`],
  ])('%s read like a clean file', (_, text) => expect(skill(text)).toEqual(skill(clean)));

  test.each([
    ['# PDF', 'pdf/SKILL.md has no front matter'],
    ['---\nname: pdf\n', 'the front matter never ends'],
    ['---\nname: pdf\n---\nGo', 'has no description'],
    ['---\nname: pdf\nlicense: See: LICENSE\n---\nGo', 'line 3: the front matter is not valid YAML'],
    ['---\nname: pdf\ndescription: [a]\n---\nGo', 'a description that is not text'],
    [`---\nname: ${'['.repeat(10_000)}\n---\nGo`, 'not valid YAML'],
  ])('mistake %# is named', (text, why) => expect(() => skill(text)).toThrow(why));

  test('a description with a colon and no quotes is read as written, and stored as pi can read it', () => {
    const words = madeOf('a', 'a a', ': a', "'", '"', '\\', '[', '\n  a').map((text) => `Use when: a${text}`);
    holds(words, (written) => {
      const { description, text } = skill(`---\nargument-hint: [a] [b]\ndescription: ${written}\n---\nGo`);
      expect(description).toBe(written.replaceAll('\n  ', ' '));
      expect(parseFrontmatter(text).frontmatter).toEqual({ description, 'argument-hint': '[a] [b]' });
      expect(skill(text).text).toBe(text);
    });
  });

  test('any name becomes a safe one, and any front matter is read or refused', () => {
    holds(fc.string({ unit: 'grapheme', maxLength: 90, size: 'max' }), (name) => {
      expect(skill(skillText(JSON.stringify(name), 'Does it.')).name).toMatch(
        /^(?=.{1,64}$)[a-z\d]+(-[a-z\d]+)*$/,
      );
    });
    const yaml = madeOf('name: ', 'description: ', '\n', '---', 'a', ' ', ...'&*[]{}"\'|>-!#:?\t\0');
    holds(yaml, (text) => neverCrashes(() => skill(`---\n${text}\n---\nGo`)));
  });
});

describe('sources', () => {
  test('a path is refused, or stays inside', () => {
    holds(madeOf('a', '.', '..', '/', '\\', 'C:'), (path) =>
      neverCrashes(() => {
        const clean = cleanPath(path, 'a.zip');
        expect(new URL(`file:///in/${clean}`).pathname).toBe(`/in/${clean}`);
      }),
    );
  });

  test('a zip reads back the same, and a damaged one is refused or unharmed', async () => {
    const files = [
      { path: 'é/run.sh', bytes: Buffer.from('echo hi\n'.repeat(40_000)), executable: true },
      { path: 'empty', bytes: Buffer.of(), executable: false },
    ];
    const zip = await openZip(Buffer.concat(await Array.fromAsync(writeZip(files))), 'a.zip');
    const contents = await zip.read(files.map(({ path }) => path));
    expect(zip.entries).toMatchObject(files.map(({ path, executable }) => ({ path, executable })));
    expect(contents.map(String)).toEqual(files.map(({ bytes }) => String(bytes)));

    const whole = zipOf({ 'pdf/SKILL.md': skillText('pdf') });
    const damage = fc.asyncProperty(fc.nat(whole.length - 1), fc.nat(255), async (at, byte) => {
      const read = async (source) => (await source.read(source.entries.map(({ path }) => path))).map(String);
      const outcome = await openZip(Buffer.from(whole.with(at, byte)), 'a.zip')
        .then(read)
        .catch((error) => error);
      if (!(outcome instanceof DroverError)) expect([[], [skillText('pdf')]]).toContainEqual(outcome);
    });
    await fc.assert(damage, SEEDED);
  });

  test.each([
    ['https://example.com/o/r/tree/v2/skills/my%20pdf?tab=x', 'v2', 'skills/my pdf'],
    ['https://example.com/o/r/-/blob/main/pdf/SKILL.md', 'main', 'pdf'],
    ['https://example.com/o/r', undefined, undefined],
  ])('the page %s names a repository', (url, ref, folder) => {
    expect(readGitAddress({ url })).toEqual({ url: 'https://example.com/o/r', ref, folder });
  });
});

describe('MCP servers', () => {
  const entry = '{"command": "npx", "args": ["-p", 80], "env": {"KEY": "${K}"}}';

  test.each([
    `{"mcpServers": {"db": ${entry}}}`,
    `\`\`\`json\n{\n\u00a0\u00a0// ours\n "MCPServers": {"db": ${entry},},}\n\`\`\``,
    `"db": ${entry},`,
    '{"servers": {"db": {"Type": "STDIO", "Command": "npx", "args": ["-p", "80"], "env": {"KEY": "${env:K}"}}}}',
    '{"mcp": {"db": {"type": "local", "command": ["npx", "-p", "80"], "environment": {"KEY": "{env:K}"}}}}',
  ])('form %# reads like the usual one', (text) => {
    const server = { transport: 'stdio', command: 'npx', args: ['-p', '80'], env: { KEY: '${K}' } };
    expect(servers(text)).toEqual([['db', server]]);
  });

  test.each([
    ['{\n"a": {"command": "x"\n"env": {}}}', 'line 3: this is not JSON (comma expected)'],
    [entry, 'gives its server no name'],
    ['{"a": {"url": "https://me:pw@example.com"}}', 'must not hold a password'],
    ['{"a": {"url": "https://example.com", "headers": {"K": "a\\nb"}}}', 'headers.K must be one line'],
    ['{"a": {"command": "x", "args": ["${input:key}"]}}', 'cannot fill in'],
    ['{"a":'.repeat(100_000), 'nested more than 64 deep'],
  ])('mistake %# is named', (text, why) => expect(() => servers(text)).toThrow(why));

  test('any JSON is read or refused', () => {
    const key = fc.constantFrom('command', 'args', 'env', 'url', 'type', 'headers', 'mcp', '__proto__');
    const value = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.constantFrom('sse', 'http://a', 'npx'));
    holds(fc.dictionary(key, value), fc.nat(200), (fields, cut) => {
      for (const text of [JSON.stringify({ a: fields }), JSON.stringify(fields).slice(0, cut)])
        neverCrashes(() => servers(text));
    });
  });

  test('a tool is switched off under the name that pi gives it', () => {
    holds(madeOf('a', '-', '_', 'server'), madeOf('a', '-', '.', 'é', 'tool'), (server, tool) => {
      expect(agentNames(server, tool, [tool])).toContain(createMcpToolName(server, tool));
    });
    expect(agentNames('db', 'a-b', ['a-b', 'a_b'])[0]).toBe(createMcpToolName('db', 'a-b', () => true));
  });
});
