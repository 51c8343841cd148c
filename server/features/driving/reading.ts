// The clean text of a session of either kind.
import { join } from 'node:path';
import type { Handlers } from '../../platform/actions';
import { deadline } from '../../platform/deadline';
import { findSession } from '../sessions';
import { type Look, observe } from './observe';
import type { Parts } from './parts';
import { type Passage, readTerminal, readTerminalEnd, type TerminalLog } from './terminal-text';

function logOf({ config }: Parts, { row, progress }: Look): TerminalLog {
  return { dir: join(config.paths.sessions, row.id), cols: progress?.cols ?? row.cols };
}

/** Without a cursor, the end. */
export function readText(
  parts: Parts,
  look: Look,
  cursor: number | undefined,
  maxChars: number,
): Promise<Passage> {
  if (look.row.kind === 'chat') return parts.chats.text.read(look.row.id, cursor, maxChars);
  const log = logOf(parts, look);
  return cursor === undefined ? readTerminalEnd(log, maxChars) : readTerminal(log, cursor, maxChars);
}

export function readingHandlers(parts: Parts): Handlers<'driving.read'> {
  return {
    async 'driving.read'({ id, cursor, maxChars, waitSeconds }, { actor, signal }) {
      await findSession(parts.db, actor, id);
      using limit = deadline(signal, waitSeconds);
      let from = cursor === undefined ? undefined : Number(cursor);
      const answer = { text: '', hasMore: false, skipped: false, ended: false };
      for await (const look of observe(parts, id, 'output', limit.signal)) {
        const { lines, end, hasMore, skipped } = await readText(parts, look, from, maxChars);
        from = end;
        answer.text = lines.map(({ text }) => text).join('');
        answer.hasMore = hasMore;
        answer.skipped ||= skipped;
        answer.ended = look.row.status !== 'running' && !hasMore;
        if (answer.text || answer.ended) break;
      }
      limit.requireCaller();
      return { ...answer, cursor: String(from ?? 0) };
    },
  };
}
