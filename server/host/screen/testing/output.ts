// Generates what a program might print: text, every sequence that xterm knows, queries, broken sequences and junk.
import fc, { type Arbitrary } from 'fast-check';

const one = (...choices: string[]): Arbitrary<string> => fc.constantFrom(...choices);
const words = (list: string): Arbitrary<string> => one(...list.split(' '));
const join = (...parts: (Arbitrary<string> | string)[]): Arbitrary<string> =>
  fc.tuple(...parts.map((part) => (typeof part === 'string' ? one(part) : part))).map((all) => all.join(''));
const several = (item: Arbitrary<string>, maxLength: number, separator = ''): Arbitrary<string> =>
  fc.array(item, { minLength: 1, maxLength }).map((items) => items.join(separator));
const weighted = <T>(...choices: [number, Arbitrary<T>][]): Arbitrary<T> =>
  fc.oneof(...choices.map(([weight, arbitrary]) => ({ weight, arbitrary })));

const csi = weighted([9, one('\x1b[')], [1, one('\x9b')]);
const osc = weighted([9, one('\x1b]')], [1, one('\x9d')]);
const terminator = one('\x07', '\x1b\\', '\x9c');
const count = one('', '0', '1', '1', '2', '2', '3', '4', '5', '7', '12', '1200');

const text = several(
  weighted(
    [10, one(...'abq#|] xé─')],
    [3, one('中', '😀', '✅', '\u3000')],
    [2, one('\u0301', '\u200d', '\ufe0f', '\u{e0100}')],
  ),
  14,
);
const control = one('\r\n', '\r\n', '\r\n', ...'\n\r\b\b\t\v\f\x0e\x0f\x07\0\x7f\x84\x85\x88\x91\ufeff');
const rendition = words(
  '0 0 1 2 3 4 4:0 4:2 4:3 4:5 5 7 8 9 21 22 23 24 25 27 28 29 31 39 42 44 49 53 55 59 95 103 ' +
    '38;5;3 38;5;200 48;5;17 38;2;1;2;3 48:2::9:8:7 58;5;9 58:2::4:5:6',
);
const privateMode = words(
  '1 2 3 6 6 7 7 9 12 25 45 47 66 1000 1002 1003 1004 1005 1006 1016 1047 1048 1049 1049 2004 2026 2048',
);
const color = words(
  '? rgb:1/2/3 rgb:12/34/ab rgb:123/456/789 rgb:1234/5678/9abc #abc #123456 #123456789 red',
);

const sequence = weighted(
  [8, join(csi, several(rendition, 3, ';'), 'm')],
  [6, join(csi, count, one(...'ABCDEFG`adeIZ'))],
  [4, join(csi, count, ';', count, one(...'HHfr'))],
  [5, join(csi, count, one(...'@LMPSTXbb', ' @', ' A', "'}", "'~"))],
  [3, join(csi, one('', '', '?'), one('', '1', '2', '3'), one('J', 'K'))],
  [6, join(csi, '?', several(privateMode, 2, ';'), one('h', 'l'))],
  [3, join(csi, one('4h', '4l', '20h', '20l', 's', 'u', 'g', '3g', '!p', '1"q', '0"q', '0 q', '3 q', '6 q'))],
  [4, join('\x1b', words('7 7 8 8 D E H M M = > n o | } ~ #8 %G c \\'))],
  [2, join('\x1b', one(...'(()*+'), one(...'00BA4K'))],
  [2, join(osc, words('8;; 8;; 8;;http://a.test/ 8;id=x;http://b.test/;é 8;bad'), terminator)],
  [1, join(osc, words('0; 1; 2; 02; 9; 9;4;1; 777;notify; 52;c; 7; 7501;state=idle:app='), text, terminator)],
  [1, join(osc, words('4;1; 4;200; 4;300; 10; 11; 12; 4;1;?;2; 10;?;'), color, terminator)],
  [1, join(osc, words('104 104;1 104;x 110 111 112'), terminator)],
);

const query = fc.oneof(
  join(csi, words('c 0c >c =c 5n 6n ?6n ?996n ?25$p 4$p >q 18t 14t 21t ?u >1u <u >4;2m')),
  join(osc, words('7501;? 52;c;? 11;? 4;7;?'), terminator),
  join(one('\x1bP', '\x90'), words('$qm $qr $qx +q544e 1;2q#0 1?$qm'), terminator),
  one('\x05', '\x1bZ', '\x9a', '\x1b_Gi=1,a=q;AAAA\x1b\\'),
);

/** Pieces of sequences in any order reach every transition of the parser. */
const fragments = several(
  one(
    '\x1b',
    '\x1b[',
    '\x1b]',
    '\x1bP',
    ...'\x1b[]P_X^\\?>$ 12;:mcqHé😀\n\x07\x05\x18\x1a\x7f\x85\x90\x98\x9b\x9c\x9d',
  ),
  7,
);

const utf8 = (source: Arbitrary<string>): Arbitrary<Uint8Array> => source.map((piece) => Buffer.from(piece));
const piece = weighted(
  [12, utf8(text)],
  [5, utf8(control)],
  [20, utf8(sequence)],
  [2, utf8(query)],
  [2, utf8(fragments)],
  [1, fc.uint8Array({ minLength: 1, maxLength: 5 })],
);

const latin1 = (bytes: Uint8Array): string => Buffer.from(bytes).toString('latin1');

/** The sequences whose effects depend most on each other. */
const entangled = fc.oneof(
  join(
    '\x1b[',
    words('?6h ?7l ?7h 4h ?45h ?47h ?47l ?1049h ?1049l 2;3r H 9;99H 99G D A 1K 2K ?2K 3J b @ P S T'),
  ),
  join('\x1b[', words('m 4m 7;44m 42m 1"q')),
  join('\x1b', words('7 8 (0 (B )0 (4 M ]8;;x\x07')),
  one('\r\n', '\n', '\b', '\x0e', '\x0f', 'q', ']', 'abcdefg', '中', '中中中', '😀', '\u0301'),
);

/** A few pieces over and over reach states that a fresh choice each time almost never does. */
const repetitive = fc
  .tuple(
    fc.array(weighted([1, piece], [3, utf8(entangled)]), { minLength: 3, maxLength: 12 }),
    fc.array(fc.nat(1000), { maxLength: 50, size: 'max' }),
  )
  .map(([pieces, choices]) => choices.map((choice) => latin1(pieces[choice % pieces.length]!)));

/** Bytes as Latin-1 pieces, which shrink well and print readably. */
export const output: Arbitrary<string[]> = fc.oneof(
  fc.array(piece.map(latin1), { maxLength: 60, size: 'max' }),
  repetitive,
);

export const toBytes = (pieces: string[]): Buffer => Buffer.from(pieces.join(''), 'latin1');

/** Small, so that edges, wraps and scrolling are met all the time. */
export const size: Arbitrary<{ cols: number; rows: number }> = fc.record({
  cols: fc.integer({ min: 2, max: 12 }),
  rows: fc.integer({ min: 1, max: 6 }),
});

/** Set FUZZ_SEED and FUZZ_RUNS to search further than the test suite does. */
export const fuzzing = (runs: number): { seed: number; numRuns: number } => ({
  seed: Number(process.env.FUZZ_SEED ?? 1),
  numRuns: Number(process.env.FUZZ_RUNS ?? runs),
});
