// Code and names with nothing hidden in them.

/** Controls other than the tab, marks that have no width or turn text around, and a name's stray bytes. */
const UNSEEN = /[\x00-\x08\x0a-\x1f\x7f-\x9f\u200b\u2028-\u202e\u2066-\u2069\uf780-\uf7ff\ufeff]/g;
const CONTROL_PICTURES = 0x2400;

export function visible(text: string): string {
  return text.replace(UNSEEN, (character) => {
    const code = character.charCodeAt(0);
    if (code < 0x20) return String.fromCharCode(CONTROL_PICTURES + code);
    return `<U+${code.toString(16).toUpperCase().padStart(4, '0')}>`;
  });
}

export function visibleLines(text: string): string {
  return text.split('\n').map(visible).join('\n');
}
