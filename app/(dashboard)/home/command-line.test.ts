import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseCommandLine, quoteForShell } from './command-line';

const seed = 20261221;

describe('a typed command line', () => {
  it.each([
    ['npm test', ['npm', 'test']],
    ['\uFEFF  npm \t run   dev \r\n', ['npm', 'run', 'dev']],
    [`git commit -m 'a; b' ""`, ['git', 'commit', '-m', 'a; b', '']],
    [String.raw`echo a\ b "c \"d\" \n" e'f'g`, ['echo', 'a b', String.raw`c "d" \n`, 'efg']],
    ['node --port=80 données', ['node', '--port=80', 'données']],
  ])('needs no shell for %j', (line, argv) => {
    expect(parseCommandLine(line)).toEqual(argv);
  });

  it.each(['a | b', 'a && b', 'ls *.ts', 'echo "$HOME"', 'A=1 env', 'cat ~/x', 'exit 3', 'a\nb', "a # it's"])(
    'goes to sh for %j',
    (line) => expect(parseCommandLine(line)).toEqual(['sh', '-c', line]),
  );

  it.each([
    ['  ', /no command/],
    ["echo 'a", /' that is never closed/],
    ['echo "a', /" that is never closed/],
    ['echo a\\', /backslash/],
  ])('is refused for %j', (line, message) => {
    expect(() => parseCommandLine(line)).toThrow(message);
  });

  it('gives back any words that were quoted', () => {
    const word = fc.string({ unit: fc.constantFrom(...'ab é😀\'"\\$*;~=\n\t') });
    fc.assert(
      fc.property(fc.array(word), (words) => {
        expect(parseCommandLine(['run', ...words].map(quoteForShell).join(' '))).toEqual(['run', ...words]);
      }),
      { seed },
    );
  });

  it('splits words as sh does', () => {
    const piece = fc.constantFrom(
      'a',
      'é',
      ' ',
      '  ',
      '\\ ',
      '\\\\',
      "\\'",
      '"b c"',
      '"\\""',
      '"\\a"',
      "''",
      "'\\'",
      "'$;'",
      '=',
    );
    fc.assert(
      fc.property(fc.array(piece), (pieces) => {
        const line = `run ${pieces.join('')}`;
        const fromShell = execFileSync('sh', ['-c', `printf '%s\\0' ${line}`], { encoding: 'utf8' });
        expect(parseCommandLine(line)).toEqual(fromShell.split('\0').slice(0, -1));
      }),
      { seed },
    );
  });
});
