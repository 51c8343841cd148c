// Finds messages in all the chats that a user may see.
import { and, desc, eq, sql } from 'drizzle-orm';
import { messages, projects, sessions, turns } from '@/db/schema';
import type { Handlers } from '../../platform/actions';
import { before, toPage } from '../../platform/paging';
import { visibleProjects } from '../../platform/visibility';
import type { Parts } from './parts';
import { withoutMarkdown } from './plain';
import { messageColumns, ON_PATH, presentMessage, searchable } from './store';
import { excerptOf, wordsOf } from './words';

export function searchHandlers({ db }: Parts): Handlers<'chats.search'> {
  return {
    async 'chats.search'({ query, projectId, sessionId, limit, cursor }, { actor }) {
      const words = wordsOf(query);
      if (words.length === 0) return { items: [], nextCursor: null };
      const rows = await db
        .select({ message: messageColumns, session: sessions, onPath: ON_PATH })
        .from(messages)
        .innerJoin(sessions, eq(sessions.id, messages.sessionId))
        .innerJoin(projects, eq(projects.id, sessions.projectId))
        .leftJoin(turns, eq(turns.id, messages.turnId))
        .where(
          and(
            visibleProjects(actor),
            sql`${messages.words} @@ ${words.map((word) => `'${word}':*`).join(' & ')}::tsquery`,
            projectId ? eq(sessions.projectId, projectId) : undefined,
            sessionId ? eq(sessions.id, sessionId) : undefined,
            before(messages.position, cursor),
          ),
        )
        .orderBy(desc(messages.position))
        .limit(limit + 1);
      return toPage(
        rows,
        limit,
        ({ message }) => message.position,
        ({ message: row, session, onPath }) => {
          const message = presentMessage(row);
          const isMarkdown = message.role === 'assistant' || message.role === 'thinking';
          const text = isMarkdown ? withoutMarkdown(message.text) : searchable(message);
          return {
            ...{ ...message, messageId: message.id, onPath, excerpt: excerptOf(text, words) },
            ...{
              sessionName: session.name,
              projectId: session.projectId,
              archived: session.archivedAt !== null,
            },
          };
        },
      );
    },
  };
}
