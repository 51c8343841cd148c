// Keeps answers small, since each one stays in a model's context.
import type { Page } from '@/lib/contracts/common';
import { LIMITS } from '@/lib/limits';

/** What a model is to do about an answer that is not whole. */
const MORE = {
  cursor: 'Call again with this as `cursor` for more.',
  offset: 'Call again with this as `offset` for the rest.',
};
const PAGE_ITEMS = 50;

function isBlank(value: unknown): boolean {
  return value === null || (typeof value === 'object' && Object.keys(value).length === 0);
}

/** JSON without the fields that are null or empty. `items` stays, to show that a list has none. */
export function render(answer: object): string {
  return JSON.stringify(answer, (key, value: unknown) =>
    key !== '' && key !== 'items' && isBlank(value) ? undefined : value,
  );
}

/** The answer for the first of `size`, its half, its quarter and so on that is within the bound. */
export async function fitting<Answer extends object>(
  size: number,
  make: (size: number) => Answer | Promise<Answer>,
): Promise<Answer> {
  const answer = await make(size);
  return size <= 1 || render(answer).length <= LIMITS.toolAnswerChars
    ? answer
    : fitting(Math.ceil(size / 2), make);
}

/** Leaves room for the rest of an answer, and for the escapes of JSON. */
export const TEXT_CHARS = LIMITS.toolAnswerChars * 0.75;

export function clip(text: string, chars: number): string;
export function clip(text: string | null, chars: number): string | null;
export function clip(text: string | null, chars: number): string | null {
  return text && text.length > chars ? `${text.slice(0, chars).toWellFormed()}…` : text;
}

export function tail(text: string, chars: number): string {
  return text.length > chars ? `…${text.slice(-chars).toWellFormed()}` : text;
}

function nextOffset(end: number, length: number): { nextOffset?: number; more?: string } {
  return end < length ? { nextOffset: end, more: MORE.offset } : {};
}

/** A part of a long text, under `key` and beside `rest`. */
export function piece(rest: object, key: string, text: string, offset: number): Promise<object> {
  return fitting(TEXT_CHARS, (chars) => {
    // Never between the halves of a character.
    const end = offset + chars + Number((text.codePointAt(offset + chars - 1) ?? 0) > 0xffff);
    return { ...rest, [key]: text.slice(offset, end), ...nextOffset(end, text.length) };
  });
}

/** A part of a list that has come whole. */
export function part(rest: object, all: object[], offset: number): Promise<object> {
  return fitting(2 * PAGE_ITEMS, (count) => ({
    ...rest,
    items: all.slice(offset, offset + count),
    ...nextOffset(offset + count, all.length),
  }));
}

export function page<Item>(
  load: (limit: number) => Promise<Page<Item>>,
  brief: (item: Item) => object,
  rest: object = {},
): Promise<object> {
  return fitting(PAGE_ITEMS, async (limit) => {
    const { items, nextCursor } = await load(limit);
    return { ...rest, items: items.map(brief), nextCursor, more: nextCursor && MORE.cursor };
  });
}
