// Reads the text that a program asks to put on the clipboard with OSC 52.

/** Undefined for a request to read the clipboard, which is never granted, and for anything malformed. */
export function textOfOsc52(payload: string): string | undefined {
  const base64 = /^[a-z0-7]*;([\w+/=\s]+)$/.exec(payload)?.[1];
  if (!base64) return undefined;
  try {
    const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
    return new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes);
  } catch {
    return undefined;
  }
}
