import fc from 'fast-check';
import { expect, test } from 'vitest';
import { AnswerReader } from './answer-reader';

const SEEDED = { seed: 5, numRuns: 500 };

function read(text, cuts = [], method = 'GET') {
  const got = { body: '' };
  const reader = new AnswerReader(method, {
    head: (head) => Object.assign(got, head),
    body: (bytes) => (got.body += bytes.toString('latin1')),
    end: (reusable) => (got.reusable = reusable),
  });
  const edges = [0, ...cuts.map((cut) => cut % text.length).sort((a, b) => a - b), text.length];
  for (const [index, end] of edges.slice(1).entries())
    if (!('reusable' in got)) reader.write(Buffer.from(text.slice(edges[index], end), 'latin1'));
  if (!('reusable' in got)) reader.close();
  return got;
}

const piece = fc.string({
  unit: fc.constantFrom('a', '\r\n', '\n', '0', '\0', '\xff', 'HTTP/1.1 200 OK'),
  minLength: 1,
});
const answer = fc
  .record({
    pieces: fc.array(piece),
    framing: fc.constantFrom('length', 'chunks', 'close'),
    hints: fc.boolean(),
  })
  .map(({ pieces, framing, hints }) => {
    const body = pieces.join('');
    const chunks = pieces.map((one) => `${one.length.toString(16)};x=1\r\n${one}\r\n`).join('');
    const rest = {
      length: `Content-Length: ${body.length}\r\n\r\n${body}`,
      chunks: `Transfer-Encoding: chunked\r\n\r\n${chunks}0\r\nTrailer: 1\r\n\r\n`,
      close: `\r\n${body}`,
    };
    const early = hints ? 'HTTP/1.1 103 Early Hints\r\nLink: </a>\r\n\r\n' : '';
    return { body, framing, text: `${early}HTTP/1.1 201 Made\r\nX-Name:  voil\xc3\xa0 \r\n${rest[framing]}` };
  });

test('an answer reads the same wherever it is cut', () => {
  fc.assert(
    fc.property(answer, fc.array(fc.nat()), ({ body, framing, text }, cuts) => {
      const got = read(text, cuts);
      expect(got).toMatchObject({ status: 201, body, reusable: framing !== 'close' });
      expect(got.headers.slice(0, 2)).toEqual(['X-Name', 'voil\xc3\xa0']);
    }),
    SEEDED,
  );
});

test('one that stops short is never taken for whole, and one with more behind it ends its connection', () => {
  fc.assert(
    fc.property(
      answer.filter(({ framing }) => framing !== 'close'),
      fc.nat(),
      ({ body, text }, cut) => {
        expect(() => read(text.slice(0, cut % text.length))).toThrow('it hung up');
        expect(read(`${text}HTTP/1.1 200 OK\r\n\r\n`)).toMatchObject({ body, reusable: false });
      },
    ),
    SEEDED,
  );
});

test.each([
  ['HTTP/1.1 304 Same\r\nContent-Length: 9\r\n\r\n', 'GET', true],
  ['HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n', 'HEAD', true],
  ['HTTP/1.0 200\nContent-Length: 0\n\n', 'GET', false],
  ['HTTP/1.1 204 None\r\nConnection: Close\r\n\r\n', 'GET', false],
])('%j has no body', (text, method, reusable) =>
  expect(read(text, [], method)).toMatchObject({ body: '', reusable }),
);

test.each([
  ['-ERR unknown command\r\n', 'another protocol'],
  ['HTTP/1.1 200 OK\r\nno colon\r\n\r\n', 'malformed'],
  ['HTTP/1.1 200 OK\r\nContent-Length: 1\r\nContent-Length: 2\r\n\r\nab', 'length is malformed'],
  ['HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n1\r\nab\r\n', 'longer than its size'],
  [`HTTP/1.1 200 OK\r\n${'A: b\r\n'.repeat(20_000)}`, 'too long'],
])('what is not HTTP is refused: %#', (text, why) => expect(() => read(text)).toThrow(why));
