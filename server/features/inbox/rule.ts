// What a rule of the inbox is.
import { eq, type SQL } from 'drizzle-orm';
import type { Transaction } from '@/db/connection';
import { type EventRow, inboxItems, type InboxRow } from '@/db/schema';

export type Draft = Omit<InboxRow, 'id' | 'position' | 'createdAt' | 'seenAt' | 'pushAt' | 'approvalId'> & {
  approvalId?: string;
};
export type Change = { raise: Draft | Draft[] } | { clear: SQL | undefined } | undefined;
export type Rule = (event: EventRow, tx: Transaction) => Change | Promise<Change>;

export const textOf = (value: unknown): string => (typeof value === 'string' ? value : '');
export const clear = (subject: string): Change => ({ clear: eq(inboxItems.subject, subject) });
