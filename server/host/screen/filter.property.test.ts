import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fuzzing, output, size, toBytes } from './testing/output';
import { Session } from './testing/session';
import { Viewer } from './testing/viewer';
import { Tokenizer } from './tokenizer';

/** Makes `viewer` note the defects of xterm that it runs into, which the filter steers around. */
function watchForDefects(viewer) {
  const met = new Set();
  const { terminal, core } = viewer;
  const input = core._inputHandler;
  const { eraseInDisplay, restoreCursor, print } = input;
  input.eraseInDisplay = (params, ...rest) => {
    input._restrictCursor(terminal.cols);
    const { cursorX, cursorY } = terminal.buffer.active;
    const lastCell = cursorY === terminal.rows - 1 && cursorX >= terminal.cols - 1;
    if (params.params[0] !== 1 || !lastCell) return eraseInDisplay.call(input, params, ...rest);
    met.add('erase up to the last cell');
    return true;
  };
  input.restoreCursor = () => {
    const underline = () => `${input._curAttrData.fg & 0x10000000} ${input._curAttrData.hasExtendedAttrs()}`;
    const before = underline();
    restoreCursor.call(input);
    if (underline() !== before) met.add('half-restored underline');
    return true;
  };
  input.print = (codePoints, start, end) => {
    print.call(input, codePoints, start, end);
    const wide = codePoints.subarray(start, end).some((code) => core.unicodeService.wcwidth(code) === 2);
    const atEdge = terminal.buffer.active.cursorX >= terminal.cols - 1;
    if (wide && atEdge && !terminal.modes.wraparoundMode)
      met.add('wide character at the edge without wrapping');
  };
  return met;
}

test('filtered output draws what the raw output draws, in a viewer and in the host', () => {
  let [runs, compared] = [0, 0];
  fc.assert(
    fc.property(size, output, ({ cols, rows }, pieces) => {
      // CAN ends a sequence that is still open, and with it the wait for a combining mark.
      const bytes = toBytes([...pieces, '\x18']);
      const session = new Session(cols, rows);
      const host = session.watchHost();
      const filtered = Viewer.create(cols, rows).write(session.write(bytes));
      expect(filtered.replies).toEqual([]);

      const raw = Viewer.create(cols, rows);
      const defects = watchForDefects(raw);
      raw.write(bytes.toString());
      runs++;
      if (defects.size > 0) return;
      compared++;
      const expected = raw.state();
      expect(filtered.state()).toEqual(expected);
      expect(host.state()).toEqual({ ...expected, title: '', colors: {} });
    }),
    fuzzing(700),
  );
  expect(compared / runs).toBeGreaterThan(0.75);
});

test('how output is divided changes nothing, and viewers get whole sequences only', () => {
  const lengths = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1, maxLength: 8 });
  fc.assert(
    fc.property(size, output, lengths, ({ cols, rows }, pieces, lengths) => {
      const bytes = toBytes(pieces);
      const whole = new Session(cols, rows);
      const expected = whole.write(bytes);

      const divided = new Session(cols, rows);
      const viewer = Viewer.create(cols, rows);
      let forwarded = '';
      for (let at = 0, turn = 0; at < bytes.length; turn++) {
        const text = divided.write(bytes.subarray(at, (at += lengths[turn % lengths.length])));
        expect(text.isWellFormed()).toBe(true);
        expect(viewer.write(text).core._inputHandler._parser.currentState).toBe(0);
        forwarded += text;
      }

      const withoutBells = ({ signals }) => signals.filter(({ kind }) => kind !== 'bell');
      expect(withoutBells(divided)).toEqual(withoutBells(whole));
      expect(divided.replies).toEqual(whole.replies);
      expect(divided.screen.heldBytes).toBe(whole.screen.heldBytes);
      expect(forwarded).toBe(expected);
      expect(divided.screen.snapshot(Infinity)).toBe(whole.screen.snapshot(Infinity));
    }),
    fuzzing(400),
  );
});

function recordTokens() {
  const tokens = [];
  const kinds = ['text', 'control', 'escape', 'csi', 'osc', 'dcs'];
  const sink = Object.fromEntries(kinds.map((kind) => [kind, (...token) => tokens.push([kind, ...token])]));
  return { tokens, tokenizer: new Tokenizer(sink) };
}

test('the held bytes are exactly what a new reader needs to carry on', () => {
  fc.assert(
    fc.property(output, fc.nat(), (pieces, at) => {
      const bytes = toBytes(pieces);
      const cut = at % (bytes.length + 1);
      const first = recordTokens();
      first.tokenizer.write(bytes.subarray(0, cut));
      const { heldBytes } = first.tokenizer;
      first.tokens.length = 0;
      first.tokenizer.write(bytes.subarray(cut));

      const second = recordTokens();
      second.tokenizer.write(bytes.subarray(cut - heldBytes, cut));
      expect([second.tokens, second.tokenizer.heldBytes]).toEqual([[], heldBytes]);
      second.tokenizer.write(bytes.subarray(cut));
      expect(second.tokens).toEqual(first.tokens);
    }),
    fuzzing(500),
  );
});
