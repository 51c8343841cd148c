// Schemas that several areas share.
import { z } from 'zod';
import { LIMITS } from '../limits';
import { SANDBOXES } from '../sandbox';

export const id = z
  .string()
  .min(1)
  .max(64)
  .regex(/^[\w-]+$/, 'is not an id');
export const byId = z.object({ id });
export const timestamp = z.iso.datetime();
export const nothing = z.object({});
export const ok = z.object({ ok: z.literal(true) });

/** Neither Postgres nor a program's arguments can hold NUL. */
export const text = z.string().regex(/^[^\0]*$/, 'must not contain a NUL character');

export const name = z
  .string()
  .trim()
  .min(1, 'must not be empty')
  .max(LIMITS.nameChars)
  .regex(/^[^\x00-\x1f\x7f-\x9f]*$/, 'must not contain control characters');

/** Of a model or a thinking level. It becomes an argument. */
export const modelName = text
  .trim()
  .min(1, 'must not be empty')
  .max(LIMITS.modelChars)
  .regex(/^[^-]/, 'must not start with a dash')
  .regex(/^[^\x00-\x1f\x7f-\x9f]*$/, 'must not contain control characters');

export const path = text.min(1, 'must not be empty').max(LIMITS.pathChars);

/** Not trimmed, since git allows some kinds of space. Whether it is a valid name is for git to say. */
export const refName = text.min(1, 'must not be empty').max(LIMITS.refChars);

/** A boolean that also reads from a query string. */
export const flag = z.union([z.boolean(), z.stringbool()]);

export const paging = {
  limit: z.coerce.number<number>().int().min(1).max(LIMITS.pageItems).default(100),
  cursor: z
    .string()
    .regex(/^\d{1,15}$/, 'is not a cursor from an earlier answer')
    .optional(),
};

export interface Page<Item> {
  items: Item[];
  nextCursor: string | null;
}

export function pageOf<Item extends z.ZodType>(
  item: Item,
): z.ZodObject<{ items: z.ZodArray<Item>; nextCursor: z.ZodNullable<z.ZodString> }> {
  return z.object({ items: z.array(item), nextCursor: z.string().nullable() });
}

export const sandbox = z.enum(SANDBOXES);
export const wishedSandbox = sandbox
  .default('off')
  .describe("Confine it to its workspace, and with noNetwork cut it off too. The caller's own is the least.");
