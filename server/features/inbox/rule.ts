// What a rule of the inbox is.
import { and, eq, not, type SQL } from 'drizzle-orm';
import type { Transaction } from '@/db/connection';
import { type EventRow, inboxItems, type InboxRow, users } from '@/db/schema';

export type Draft = Omit<InboxRow, 'id' | 'position' | 'createdAt' | 'seenAt' | 'pushAt' | 'approvalId'> & {
  approvalId?: string;
};
export type Change = { raise: Draft | Draft[] } | { clear: SQL | undefined } | undefined;
export type Rule = (event: EventRow, tx: Transaction) => Change | Promise<Change>;

export const textOf = (value: unknown): string => (typeof value === 'string' ? value : '');
export const clear = (subject: string): Change => ({ clear: eq(inboxItems.subject, subject) });

/** A failure of the server's own, which belongs to no project. */
export async function forAdmins(
  tx: Transaction,
  item: Pick<Draft, 'subject' | 'url' | 'title' | 'body'>,
): Promise<Change> {
  const admins = await tx
    .select({ id: users.id })
    .from(users)
    .where(and(eq(users.role, 'admin'), not(users.disabled)));
  const nowhere = { projectId: null, workspaceId: null, sessionId: null };
  return { raise: admins.map(({ id }) => ({ ...item, ...nowhere, ownerId: id, kind: 'failed' })) };
}
