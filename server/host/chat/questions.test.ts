// Which edits the policy `commands` lets through unasked.
import { mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { toolCallOf } from './pi/tools';
import { Questions } from './questions';
import { Transcript } from './transcript';

const cwd = mkdtempSync(join(tmpdir(), 'drover-edits-'));
symlinkSync('../not-there-yet', join(cwd, 'link'));
afterAll(() => rmSync(cwd, { recursive: true }));
const launch = { cwd, env: {} };
const write = (path) => toolCallOf('write', { path, content: 'x' }, launch);

test.each([
  ['a new file in the workspace', write('new/a.txt'), false],
  ['one that is named by its URL', write(`file://${cwd}/a%20b.txt`), false],
  ['a URL that leads out of it', write(`file://${cwd}/%2e%2e/a.txt`), true],
  ['a link that leads out of it, to no file yet', write('link'), true],
  ["git's own files", write('.git/config'), true],
  ['a deletion, which has no diff', { ...write('a.txt'), diffs: [] }, true],
])('%s', (_, tool, asks) => {
  const transcript = new Transcript('chat', 0, { keep() {}, show() {} });
  const questions = new Questions(transcript, () => {});
  transcript.add('call', 'tool', { tool });
  void questions.ask({ kind: 'edit', title: tool.title, toolKey: 'call' }, { policy: 'commands', launch });
  expect(questions.first !== undefined).toBe(asks);
});
