// Orders things by how near their names are to a word that fits none of them.

/** Only so much of each is compared, which bounds the work. */
const COMPARED_CHARS = 64;

/** How many characters must be added, dropped or changed. */
function distance(from: string, to: string): number {
  let row = Array.from({ length: to.length + 1 }, (_, column) => column);
  for (let line = 0; line < from.length; line++) {
    const next = [line + 1];
    for (let column = 0; column < to.length; column++) {
      const changed = (row[column] ?? 0) + Number(from[line] !== to[column]);
      next.push(Math.min(changed, (row[column + 1] ?? 0) + 1, (next[column] ?? 0) + 1));
    }
    row = next;
  }
  return row[to.length] ?? 0;
}

/** From 0 to 1. A name that holds the word is nearer than a mistyped one. */
function remoteness(word: string, name: string): number {
  const part = distance(word, name) / Math.max(word.length, name.length, 1);
  return name.includes(word) ? part / 10 : part;
}

/** Those that are equally near keep their order. */
export function nearestFirst<Item>(items: Item[], word: string, namesOf: (item: Item) => string[]): Item[] {
  const plain = (text: string): string => text.slice(0, COMPARED_CHARS).toLowerCase();
  return items
    .map((item) => ({
      item,
      away: Math.min(1, ...namesOf(item).map((name) => remoteness(plain(word), plain(name)))),
    }))
    .sort((a, b) => a.away - b.away)
    .map(({ item }) => item);
}
