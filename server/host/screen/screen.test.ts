import { describe, expect, test } from 'vitest';
import { LIMITS } from '../../../lib/limits';
import { SCREEN_LIMITS } from './limits';
import { Session } from './testing/session';
import { Viewer } from './testing/viewer';

const ST = '\x1b\\';
const hex = (text) => Buffer.from(text).toString('hex');
const base64 = (text) => Buffer.from(text).toString('base64');

describe('whole characters and sequences', () => {
  test('a divided character waits for its end', () => {
    const session = new Session();
    expect(session.write(Buffer.from([0x61, 0xe2]))).toBe('a');
    expect(session.screen.heldBytes).toBe(1);
    expect(session.write(Buffer.from([0x94, 0x80]))).toBe('─');
    expect(session.screen.heldBytes).toBe(0);
  });

  test('a divided sequence waits for its end, and its raw bytes are counted', () => {
    const session = new Session();
    expect(session.write('a\x1b]2;é')).toBe('a');
    expect(session.write(Buffer.from([0xff, 0xf0, 0x9f]))).toBe('');
    expect(session.screen.heldBytes).toBe(9);
    expect(session.write(Buffer.from([0x98, 0x80, 0x07]))).toBe('\x1b]2;é\ufffd😀\x07');
  });

  test('the end of the program drops what is unfinished and ends synchronized output', () => {
    const session = new Session();
    session.write('\x1b[?2026hlast\x1b[3');
    expect(session.screen.end()).toBe('\x1b[?2026l');
    expect(session.screen.heldBytes).toBe(0);
    expect(session.write('1m')).toBe('1m');
  });
});

describe('queries', () => {
  test.each([
    ['DA1', '\x1b[c', '\x1b[?1;2c'],
    ['DECID', '\x1bZ', '\x1b[?1;2c'],
    ['DA2', '\x1b[>c', '\x1b[>0;276;0c'],
    ['DSR', '\x1b[5n', '\x1b[0n'],
    ['CPR', '\x1b[6n', '\x1b[1;2R'],
    ['CPR in its C1 form', '\x9b6n', '\x1b[1;2R'],
    ['DECXCPR', '\x1b[?6n', '\x1b[?1;2R'],
    ['DECRQM', '\x1b[?2026$p', '\x1b[?2026;2$y'],
    ['DECRQM for an ANSI mode', '\x1b[4$p', '\x1b[4;2$y'],
    ['DECRQSS', `\x1bP$qr${ST}`, `\x1bP1$r1;4r${ST}`],
    ['XTVERSION', '\x1b[>0q', `\x1bP>|Drover${ST}`],
    ['XTGETTCAP', `\x1bP+q${hex('Co')};${hex('no')}${ST}`, `\x1bP1+r436f=323536${ST}\x1bP0+r6e6f${ST}`],
    ['XTGETTCAP with a command for a name', `\x1bP+qls\n${ST}`, `\x1bP0+r${ST}`],
    ['the background', '\x1b]11;?\x07', '\x1b]11;rgb:1010/1111/1414\x07'],
    ['a named colour', `\x1b]4;1;?${ST}`, `\x1b]4;1;rgb:f0f0/7171/7a7a${ST}`],
    ['a colour of the cube', '\x1b]4;110;?\x07', '\x1b]4;110;rgb:8787/afaf/d7d7\x07'],
    ['a grey', '\x1b]4;255;?\x07', '\x1b]4;255;rgb:eeee/eeee/eeee\x07'],
    ['the size', '\x1b[18t', '\x1b[8;4;20t'],
    ['the colour scheme', '\x1b[?996n', '\x1b[?997;1n'],
    ['program status', `\x1b]7501;?${ST}`, `\x1b]7501;?${ST}`],
  ])('%s is answered once and reaches no viewer', (_, query, answer) => {
    const session = new Session();
    expect(session.write(`a${query}b`)).toBe('ab');
    expect(session.replies).toEqual([answer]);
    expect(session.attach().replies).toEqual([]);
  });

  test.each([
    ['ENQ', '\x05'],
    ['DA3', '\x1b[=c'],
    ['window reports', '\x1b[14t\x1b[16t\x1b[21t'],
    ['the kitty keyboard', '\x1b[?u\x1b[>1u\x1b[=1;1u\x1b[<u'],
    ['modifyOtherKeys', '\x1b[>4;2m\x1b[?4m'],
    ['kitty graphics', `\x1b_Gi=1,a=q;AAAA${ST}`],
    ['a clipboard read', '\x1b]52;c;?\x07'],
    ['modes that send reports', '\x1b[?2031;2048h'],
    ['a checksum request', '\x1b[1;1;1;1;1;1*y'],
  ])('%s gets no answer and reaches no viewer', (_, sequence) => {
    const session = new Session();
    expect(session.write(`a${sequence}b`)).toBe('ab');
    expect(session.replies).toEqual([]);
  });

  test('answers come in order, each for the state at its place in the stream', () => {
    const session = new Session(20, 4, 'light');
    session.write(`\x1b]7501;?${ST}\x1b[6nabc\x1b[6n\x1b]11;?\x07\x1b[?996n\x1b[c`);
    expect(session.replies).toEqual([
      `\x1b]7501;?${ST}`,
      '\x1b[1;1R',
      '\x1b[1;4R',
      '\x1b]11;rgb:ffff/ffff/ffff\x07',
      '\x1b[?997;2n',
      '\x1b[?1;2c',
    ]);
  });

  test('the cursor is reported within the screen and relative to the origin', () => {
    const session = new Session(4, 4);
    session.write('abcd\x1b[6n\x1b[2;4r\x1b[?6h\x1b[2;2H\x1b[6n');
    expect(session.replies).toEqual(['\x1b[1;4R', '\x1b[2;2R']);
  });

  test('the pen and cursor shape are reported as set', () => {
    const session = new Session();
    session.write(`\x1b[1;4:3;48;2;1;2;3m\x1b[5 q\x1bP$qm${ST}\x1bP$q q${ST}`);
    expect(session.replies).toEqual([`\x1bP1$r0;1;4:3;48;2;1;2;3m${ST}`, `\x1bP1$r5 q${ST}`]);
  });

  test('a colour is reported as set until it is restored, and only the change is passed on', () => {
    const session = new Session();
    expect(session.write('\x1b]4;1;#123456;1;?\x07')).toBe('\x1b]4;1;rgb:1212/3434/5656\x07');
    session.write('\x1b]104\x07\x1b]4;1;?\x07');
    expect(session.replies).toEqual(['\x1b]4;1;rgb:1212/3434/5656\x07', '\x1b]4;1;rgb:f0f0/7171/7a7a\x07']);
  });
});

describe('signals', () => {
  const status = (state, message = null) => [{ kind: 'status', state, message }];
  test.each([
    ['7501;state=working:app=pi', status('working')],
    [`7501;state=blocked:kind=permission:msg=${base64('Run é?\x1b')}`, status('blocked', 'Run é?')],
    [`7501;state=error:msg=${base64('No model')}`, status('error', 'No model')],
    ['7501;state=clear', status('clear')],
    ['7501;state=idle:id=helper', []],
    ['7501;state=constructor', []],
    ['0;✦ Working…', [{ kind: 'title', title: '✦ Working…' }]],
    ['1;icon', []],
    ['9;42 tests passed', [{ kind: 'notification', message: '42 tests passed' }]],
    ['9;9;/home', []],
    ['777;notify;Done;a;b', [{ kind: 'notification', message: 'Done: a;b' }]],
    ['777;precmd', []],
    ['9;4;3', [{ kind: 'progress', active: true }]],
    ['9;4;0;', [{ kind: 'progress', active: false }]],
  ])('OSC %s', (body, signals) => {
    const session = new Session();
    session.write(`\x1b]${body}\x07`);
    expect(session.signals).toEqual(signals);
  });

  test('a write rings the bell once', () => {
    const session = new Session();
    expect(session.write('\x07\x07') + session.write('\x07')).toBe('\x07\x07\x07');
    expect(session.signals).toEqual([{ kind: 'bell' }, { kind: 'bell' }]);
  });
});

describe('limits', () => {
  test('a large copy passes, and one over the limit is dropped up to its end', () => {
    const session = new Session();
    const copy = (length) => `\x1b]52;c;${'A'.repeat(length - 5)}\x07`;
    const stream = (text) =>
      text.match(/[^]{1,4096}/g).reduce((all, chunk) => all + session.write(chunk), '');
    expect(stream(copy(SCREEN_LIMITS.sequenceChars)) === copy(SCREEN_LIMITS.sequenceChars)).toBe(true);
    expect(stream(`a${copy(SCREEN_LIMITS.sequenceChars + 1)}b`)).toBe('ab');
    expect(stream(`a\x1b[${'1'.repeat(SCREEN_LIMITS.sequenceChars)}mb`)).toBe('ab');
  });

  test('huge counts are clamped for viewers too', () => {
    const huge = (final) => new Session(20, 4).write(`x\x1b[99999999999${final}`).slice(3);
    expect([...'LMSTIZb'].map(huge)).toEqual(['4L', '4M', '4S', '4T', '20I', '20Z', '4096b']);
  });

  test('titles and messages are cut between characters', () => {
    const session = new Session();
    const long = `a${'😀'.repeat(5000)}`;
    session.write(`\x1b]2;${long}\x07\x1b]9;${long}\x07`);
    expect(session.signals).toEqual([
      { kind: 'title', title: long.slice(0, SCREEN_LIMITS.titleChars - 1) },
      { kind: 'notification', message: long.slice(0, SCREEN_LIMITS.messageChars - 1) },
    ]);
  });

  test('a cell takes a limited number of marks, however they arrive', () => {
    const session = new Session();
    let forwarded = session.write('e');
    for (let turn = 0; turn < 100; turn++) forwarded += session.write('\u0301\x7f');
    expect(forwarded).toBe(`e${'\u0301'.repeat(SCREEN_LIMITS.combiningMarks)}`);

    const clipped = new Session(3, 1);
    clipped.write(`\x1b[?7lab${`中${'\u0301'.repeat(30)}`.repeat(100)}`);
    expect(clipped.screen.text().lines[0].length).toBe(2 + SCREEN_LIMITS.combiningMarks);
  });

  test('an overlong link is plain text, and the oldest links are forgotten first', () => {
    const session = new Session();
    const link = (address) => `\x1b]8;;${address}\x07x\x1b]8;;\x07`;
    expect(session.write(link('a'.repeat(SCREEN_LIMITS.linkChars)))).toBe(link(''));
    for (let n = 0; n < 600; n++) session.write(link(`http://a.test/${n}/${'a'.repeat(4000)}`));
    const snapshot = session.screen.snapshot(Infinity);
    expect([snapshot.includes('test/0/'), snapshot.includes('test/599/')]).toEqual([false, true]);
    expect(session.attach().lines().join('')).toBe('x'.repeat(601));
  });

  test('an impossible size is refused', () => {
    expect(() => new Session().screen.resize(1, 5)).toThrow('cannot be 1x5. Use 2 to 1000 columns');
  });
});

describe('defects of xterm', () => {
  test('erasing up to the last cell, which throws in xterm, clears the screen', () => {
    const output = 'ab\x1b[4;20H\x1b[1Jc';
    expect(() => Viewer.create(20, 4).write(output)).toThrow();
    const viewer = Viewer.create(20, 4).write(new Session().write(output));
    expect(viewer.lines().map((line) => line.trim())).toEqual(['', '', '', 'c']);
  });

  test('without wrapping, a wide character past the edge leaves the one before it whole', () => {
    const session = new Session(4, 1);
    expect(session.write('\x1b[?7l中文字\r中\x1b[9b')).toBe('\x1b[?7l中文\r中\x1b[1b');
  });

  test('restoring the cursor restores a whole underline', () => {
    const viewer = Viewer.create(20, 4).write(new Session().write('\x1b[4m\x1b7\x1b[m\x1b8x'));
    expect(viewer.terminal.buffer.active.getLine(0).getCell(0).getUnderlineStyle()).toBe(1);
  });
});

describe('snapshots', () => {
  test('a full-screen program keeps its modes, and leaves the shell as it was', () => {
    const session = new Session();
    session.write('$ top\r\n\x1b[?1049h\x1b[?1002;1006;2004h\x1b[?25l\x1b[?2026h\x1b[Hbusy');
    const viewer = session.attach(0);
    expect(session.screen.bracketedPaste).toBe(true);
    expect(viewer.lines()[0]).toBe('busy');
    expect(viewer.state().modes).toMatchObject({
      mouseTrackingMode: 'drag',
      mouseEncoding: 'SGR',
      bracketedPasteMode: true,
      hidden: true,
      synchronizedOutput: false,
    });
    expect(viewer.write(session.write('\x1b[?1049l$')).lines()).toEqual(['$ top', '$', '', '']);
  });

  test('what a reset leaves in a viewer is set right', () => {
    const session = new Session();
    const viewer = Viewer.create(20, 4);
    viewer.write(session.write('\x1b[?25l\x1b[20h\x1b[?12h\x1b]11;#123\x07\x1b]4;1;#123\x07\x1b]2;old\x07'));
    session.write('\x1b[?25h\x1b[20l\x1b[?12l\x1b]111\x07\x1b]104\x07\x1b]2;\x07');
    viewer.terminal.reset();
    expect(viewer.write(session.screen.snapshot(0)).state()).toEqual(Viewer.create(20, 4).state());
  });

  test('a full scrollback is restored, and goes on scrolling alike', () => {
    const session = new Session(8, 3);
    const lines = Array.from({ length: 7000 }, (_, n) => `\x1b[4${n % 8}mline ${n}\x1b[m ok\r\n`);
    const early = Viewer.create(8, 3).write(session.write(`${lines.join('')}\x1b7`));
    const late = session.attach();
    const rest = session.write('one\r\ntwo\r\n\x1b8three');
    expect(late.write(rest).state()).toEqual(early.write(rest).state());
    expect(late.lines()).toHaveLength(LIMITS.scrollbackLines + 3);
  });

  test('a viewer that takes emoji for narrow gets the same rows', () => {
    const session = new Session(10, 4);
    session.write(`${'😀'.repeat(7)}\r\n✅ 中 done\r\n🚀 $ é`);
    const viewer = session.attach(Infinity, '6');
    expect(viewer.lines()[0].replaceAll(' ', '')).toBe('😀'.repeat(5));
    expect(viewer.lines().slice(1)).toEqual(['😀😀', '✅ 中 done', '🚀 $ é']);
  });
});

describe('text', () => {
  test('history is the normal buffer in colour, for a screen of any size, without modes', () => {
    const old = new Session(6, 3);
    old.write('one\r\n\x1b[31mwraps中here\x1b[m\r\na\tb\r\n\r\n\x1b[?2004h\x1b[?1049hfull screen');
    const next = new Session(20, 5);
    next.write(`${old.screen.history()}new`);
    expect(next.screen.text().lines).toEqual(['one', 'wraps中here', 'a    b', 'new', '']);
    expect(next.screen.bracketedPaste).toBe(false);
    const { lines } = next.attach().state().normal;
    expect([lines[1][1], lines[3][1]]).toEqual(['w|1|fg1/1', 'n|1|']);
    expect(new Session().screen.history()).toBe('');
  });

  test('text is the visible rows, and the last lines skip blanks and rules', () => {
    const session = new Session(8, 5);
    session.write('gone\r\none  \r\ntwo\r\n\r\n╭──╮\r\n│ > full');
    expect(session.screen.text()).toEqual({
      lines: ['one', 'two', '', '╭──╮', '│ > full'],
      cursor: { x: 7, y: 4 },
      cols: 8,
      rows: 5,
    });
    expect(session.screen.lastLines(2)).toEqual(['two', '│ > full']);
  });
});
