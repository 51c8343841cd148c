import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { fuzzing, output, size, toBytes } from './testing/output';
import { Session } from './testing/session';
import { Viewer } from './testing/viewer';

// With a short scrollback, runs meet both a growing and a full one.
vi.mock('../../../lib/limits', async (original) => ({
  LIMITS: { ...(await original()).LIMITS, scrollbackLines: 8 },
}));

// The emulator turns a fault of xterm into a warning.
const warnings = vi.spyOn(process, 'emitWarning');
afterEach(() => expect(warnings).not.toHaveBeenCalled());

const parts = (cell) => {
  const [, text, width, look] = /^(.*)\|(\d)\|(.*)$/s.exec(cell);
  return { text, width: Number(width), look };
};

/**
 * Some states of xterm are out of reach of escape sequences. This changes each into what a snapshot gives
 * instead, and names those it met.
 */
function reachable(viewer) {
  const state = viewer.state();
  const { cols, rows } = viewer.terminal;
  const met = new Set();
  const [x, y] = state.cursor;
  const cursorLine = state[state.active].lines.slice(-rows)[y];

  for (const buffer of [state.normal, state.alternate]) {
    buffer.lines.forEach((line, y) => {
      for (let x = 1; x <= cols; x++) {
        const { text, width, look } = parts(line[x]);
        if (width === 2 && x < cols && isWide(viewer, text)) {
          if (line[++x] !== `|0|${look}`) met.add('half of a wide character');
          line[x] = `|0|${look}`;
        } else if (width === 2 || (width === 0 && !text)) {
          met.add('half of a wide character');
          line[x] = `|1|${look}`;
        }
      }
      const styledGap = (cell) => cell.startsWith('|1|') && !/^\|1\|(bg\S+)?$/.test(cell);
      if (line.slice(1).every(styledGap) && buffer.lines[y + 1]?.[0] !== 'wrapped') {
        met.add('a whole row of styled gaps');
        line[cols] = `|1|${/\bbg\S+/.exec(line[cols])?.[0] ?? ''}`;
      }
    });
    const lastLine = Math.max(buffer.lines.length, rows) - 1;
    if (buffer.saved.y > lastLine) {
      met.add('a saved cursor below the last line');
      buffer.saved.y = lastLine;
    }
  }

  const row = cursorLine.slice(1);
  const blank = row.every((cell) => cell === row[0] && /^\|1\|(bg\S+)?$/.test(cell));
  if (state.active === 'alternate' && x >= cols && row.at(-1).startsWith('|1|') && !blank) {
    met.add('a pending wrap past an empty cell of a used row of the alternate screen');
    state.cursor[0] = x - 1;
  }
  const [charset, level] = state.charsets;
  if (
    state.active === 'alternate' &&
    charset !== state.charsets[2 + level] &&
    charset !== state.alternate.saved.charset
  ) {
    met.add('a character set restored on the normal screen, in use on the alternate one');
    state.charsets[2 + level] = charset;
  }
  return { state, met };
}

const isWide = (viewer, text) => viewer.core.unicodeService.wcwidth(text.codePointAt(0)) === 2;

/** A snapshot never starts synchronized output. */
function settled(state) {
  return { ...state, modes: { ...state.modes, synchronizedOutput: false, synchronizedOutputMode: false } };
}

test('a viewer attached at any byte ends like one that saw everything', () => {
  let [runs, exact] = [0, 0];
  fc.assert(
    fc.property(size, output, fc.nat(), ({ cols, rows }, pieces, at) => {
      const bytes = toBytes(pieces);
      const cut = bytes.length - (at % (bytes.length + 1));
      const session = new Session(cols, rows);
      const early = Viewer.create(cols, rows).write(session.write(bytes.subarray(0, cut)));
      const late = session.attach();
      const { state, met } = reachable(early);
      expect(met.size > 0 ? reachable(late).state : late.state()).toEqual(settled(state));
      runs++;
      if (met.size > 0) return;

      exact++;
      const rest = session.write(bytes.subarray(cut)) + session.screen.end();
      expect(late.write(rest).state()).toEqual(early.write(rest).state());
      expect([...early.replies, ...late.replies]).toEqual([]);
    }),
    fuzzing(1000),
  );
  expect(exact / runs).toBeGreaterThan(0.9);
});

test('a viewer attached after resizes ends like the host', () => {
  const steps = fc.array(fc.tuple(output, size), { minLength: 1, maxLength: 3 });
  fc.assert(
    fc.property(size, steps, output, ({ cols, rows }, steps, pieces) => {
      const session = new Session(cols, rows);
      const host = session.watchHost();
      for (const [before, next] of steps) {
        session.write(toBytes(before));
        session.screen.resize(next.cols, next.rows);
      }
      const late = session.attach();
      const { state, met } = reachable(host);
      expect(shown(met.size > 0 ? reachable(late).state : late.state())).toEqual(shown(state));
      if (met.size > 0) return;

      late.write(session.write(toBytes(pieces)));
      expect(shown(late.state())).toEqual(shown(host.state()));
    }),
    fuzzing(300),
  );
});

/** The host keeps its title and colours outside xterm. */
const shown = ({ title, colors, ...state }) => settled(state);

test('a snapshot with less scrollback has the same last lines', () => {
  fc.assert(
    fc.property(size, output, fc.nat(3), ({ cols, rows }, pieces, scrollback) => {
      const session = new Session(cols, rows);
      session.write(toBytes(pieces));
      const full = session.attach().state();
      const dropped = full.normal.lines.splice(0, Math.max(full.normal.lines.length - rows - scrollback, 0));
      full.normal.saved.y = Math.max(full.normal.saved.y - dropped.length, 0);
      expect(session.attach(scrollback).state()).toEqual(full);
    }),
    fuzzing(300),
  );
});
