import { Terminal } from '@xterm/headless';
import { expect, it } from 'vitest';
import { swallowQueries } from './swallow-queries';

async function answersTo(query, { swallow }) {
  const terminal = new Terminal({ allowProposedApi: true, windowOptions: { getWinSizeChars: true } });
  if (swallow) swallowQueries(terminal.parser);
  const answers = [];
  terminal.onData((data) => answers.push(data));
  await new Promise((parsed) => terminal.write(query, parsed));
  return answers;
}

it.each([
  '\x1b[c',
  '\x1b[>c',
  '\x1b[5n',
  '\x1b[6n',
  '\x1b[?6n',
  '\x1b[4$p',
  '\x1b[?2004$p',
  '\x1bP$qm\x1b\\',
  '\x1b[18t',
])('leaves %j unanswered, which xterm alone would answer', async (query) => {
  expect(await answersTo(query, { swallow: false })).toHaveLength(1);
  expect(await answersTo(query, { swallow: true })).toEqual([]);
});
