// Labels as they are typed: with commas or spaces between them, in any letter case.
export function labelsIn(text: string): string[] {
  return [...new Set(text.toLowerCase().split(/[\s,]+/))].filter(Boolean);
}
