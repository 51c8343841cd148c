import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { joinWords } from '@/lib/command-words';
import { DroverError } from '@/lib/errors';
import { quote } from '../scripts';
import { parseSshCommand, sshWords } from './command';

const runs = { seed: 10, numRuns: 500 };
const used = (command) => joinWords(sshWords(parseSshCommand(command)));

test.each([
  ['ssh root@203.0.113.7 -p 2222 -i ~/.ssh/key', 'ssh root@203.0.113.7 -p 2222 -i ~/.ssh/key'],
  ['ssh -p 41022 root@gpu.example -L 8080:localhost:8080', 'ssh root@gpu.example -p 41022'],
  [
    '\ufeff$ SSH –p 22 \\\r\n -i “my key.pem” ubuntu@gpu.example\r\n',
    'ssh ubuntu@gpu.example -p 22 -i "my key.pem"',
  ],
  ['`ssh ssh://me@[2001:db8::1]:2200`', 'ssh me@2001:db8::1 -p 2200'],
  ['root@203.0.113.7:2222', 'ssh root@203.0.113.7 -p 2222'],
  ['my-alias', 'ssh my-alias'],
  ['ssh -Atp22 -l me -o "proxyjump gate:22" -oServerAliveInterval=5 box', 'ssh me@box -p 22 -J gate:22'],
])('reads %j', (pasted, wanted) => expect(used(pasted)).toBe(wanted));

test.each([
  ['ssh -o ProxyCommand="touch x" box', 'can run a command'],
  ['ssh box -olocalcommand=x', 'can run a command'],
  ['ssh -o "KnownHostsCommand x" box', 'can run a command'],
  ['ssh -o StrictHostKeyChecking=no box', 'how the host key is checked'],
  ['ssh -o UserKnownHostsFile=/dev/null box', 'how the host key is checked'],
  ['ssh -F config box', 'does not pass on the option -F'],
  ['ssh -J -oProxyCommand=x box', 'cannot be the ProxyJump'],
  ["ssh 'a$(x)@box'", 'cannot be the User'],
  ['ssh box -p 70000', 'cannot be the Port'],
  ['ssh box -p', 'has no value'],
  ['ssh box nvidia-smi', 'goes on after its host'],
  ['sshpass -p secret ssh box', 'must be ssh itself'],
  ['ssh', 'names no host'],
])('refuses %j', (pasted, cause) => expect(() => used(pasted)).toThrow(cause));

test('reads the order and spelling of options as ssh itself does', () => {
  const spelt = (letter, name, value) =>
    fc.constantFrom(
      [`-${letter}`, value],
      [`-${letter}${value}`],
      ['-o', `${name}=${value}`],
      [`-o${name} ${value}`],
    );
  const option = fc.oneof(
    fc.integer({ min: 1, max: 65_535 }).chain((port) => spelt('p', 'port', `${port}`)),
    fc.constantFrom('root', 'a.b').chain((user) => spelt('l', 'USER', user)),
    fc.constantFrom(['-C'], ['-tq'], ['-L', '1:localhost:2']),
  );
  const words = fc.tuple(
    fc.array(option),
    fc.constantFrom('box', 'me@box', 'ssh://me@box:7'),
    fc.array(option),
  );
  // -G prints the settings, and connects to nothing.
  const settings = (args) =>
    execFileSync('ssh', ['-F', '/dev/null', '-G', ...args], { encoding: 'utf8', stdio: 'pipe' }).match(
      /^(user|hostname|port|compression) .*/gm,
    );
  fc.assert(
    fc.property(words, (parts) => {
      const ours = sshWords(parseSshCommand(joinWords(['ssh', ...parts.flat(2)])));
      expect(settings(ours.slice(1))).toEqual(settings(parts.flat(2)));
    }),
    { ...runs, numRuns: 25 },
  );
});

test('any text is refused in words, or gives a command that reads the same again and can do no harm', () => {
  const piece = fc.constantFrom(
    ...[
      'box',
      'me@',
      '@',
      ':22',
      '::1',
      '-p ',
      '22',
      '-i ',
      '-J ',
      '-o ',
      '-',
      'ProxyCommand=',
      'User=',
      'ssh://',
    ],
    ...[' ', ' ', ' box ', ...'\'"\\$`;%\n[]/~é'],
  );
  let read = 0;
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 6 }), (pieces) => {
      let found;
      try {
        found = parseSshCommand(pieces.join(''));
      } catch (error) {
        return void expect(error).toBeInstanceOf(DroverError);
      }
      read++;
      const line = joinWords(sshWords(found));
      expect(used(line)).toBe(line);
      expect(found.host).toMatch(/^[\w:][\w.:-]*$/);
      for (const [name, value] of found.options)
        if (name !== 'IdentityFile')
          expect(`${name}=${value}`).toMatch(/^(User|Port|ProxyJump)=[\w[][\w@.:[\]-]*$/);
    }),
    { ...runs, numRuns: 3000 },
  );
  expect(read).toBeGreaterThan(100);
});

test('a quoted word reaches a real shell as it is', () => {
  const words = fc.sample(fc.string({ unit: fc.constantFrom(...'a \'"\\$`(){};*~!#\n\té') }), runs);
  const printed = execFileSync('sh', ['-s'], { input: `printf '%s\\0' ${words.map(quote).join(' ')}` });
  expect(printed.toString().split('\0').slice(0, -1)).toEqual(words);
});
