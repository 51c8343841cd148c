// Decodes UTF-8 that arrives in arbitrary pieces, and says exactly how many bytes are waiting.

const NOTHING: Buffer = Buffer.alloc(0);

/** The length of an unfinished character at the end of `bytes`. */
function unfinishedLength(bytes: Buffer): number {
  for (let length = 1; length <= 3 && length <= bytes.length; length++) {
    const byte = bytes[bytes.length - length]!;
    if (byte < 0x80 || byte > 0xf4) return 0;
    if (byte >= 0xc2) return length < (byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : 2) ? length : 0;
  }
  return 0;
}

export class Utf8Joiner {
  private held = NOTHING;

  get heldBytes(): number {
    return this.held.length;
  }

  /** Returns the bytes that can be decoded now. They may share memory with `chunk`. */
  push(chunk: Buffer): Buffer {
    const bytes = this.held.length > 0 ? Buffer.concat([this.held, chunk]) : chunk;
    const whole = bytes.length - unfinishedLength(bytes);
    this.held = whole < bytes.length ? Buffer.from(bytes.subarray(whole)) : NOTHING;
    return whole < bytes.length ? bytes.subarray(0, whole) : bytes;
  }

  drop(): void {
    this.held = NOTHING;
  }
}
