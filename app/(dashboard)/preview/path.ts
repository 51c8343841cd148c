// What a person types into a preview's address field, as a path that stays within the preview.

/** Also takes a whole address, such as a dev server prints, and keeps its path. */
export function pathFrom(typed: string): string {
  const rest = typed
    .replace(/\p{Cc}/gu, '')
    .trim()
    .replace(/^(https?:\/\/[^/\\?#]*|(localhost|127\.0\.0\.1):\d+)/i, '');
  return `/${rest.replace(/^[/\\]+/, '')}`;
}
