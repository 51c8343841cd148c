import { expect, test } from 'vitest';
import { Screen } from './index';
test('prints, answers and restores', () => {
  const replies = [];
  const make = () =>
    new Screen({ cols: 20, rows: 3, theme: 'dark', reply: (data) => replies.push(data), signal() {} });
  const screen = make();
  expect(screen.write(Buffer.from('a\x1b[31mé中\x1b[c\r\nb\x1b[6n'))).toBe('a\x1b[31mé中\r\nb');
  expect(replies).toEqual(['\x1b[?1;2c', '\x1b[2;2R']);
  const copy = make();
  copy.write(Buffer.from(screen.snapshot(100)));
  expect(copy.text()).toEqual({ lines: ['aé中', 'b', ''], cursor: { x: 1, y: 1 }, cols: 20, rows: 3 });
});
