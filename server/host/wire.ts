// Frames on the socket between server and host: length (4 bytes), type (1), channel (4), payload.
// Terminal data travels bare, so that the keystroke path parses no JSON.

export const FRAME = {
  /** JSON, either way. */
  message: 0,
  output: 1,
  /** `COLS ROWS\n`, then the data. */
  snapshot: 2,
  input: 3,
  /** A length, in decimal. */
  ack: 4,
} as const;
export type FrameType = (typeof FRAME)[keyof typeof FRAME];

const HEADER_BYTES = 9;

export function encodeFrame(type: FrameType, channel: number, payload: string | Uint8Array): Buffer {
  const length = Buffer.byteLength(payload);
  const frame = Buffer.allocUnsafe(HEADER_BYTES + length);
  frame.writeUInt32BE(length, 0);
  frame.writeUInt8(type, 4);
  frame.writeUInt32BE(channel, 5);
  if (typeof payload === 'string') frame.write(payload, HEADER_BYTES);
  else frame.set(payload, HEADER_BYTES);
  return frame;
}

export function encodeMessage(message: object): Buffer {
  return encodeFrame(FRAME.message, 0, JSON.stringify(message));
}

/** Returns the function to feed with the socket's chunks. */
export function frameReader(
  onFrame: (type: number, channel: number, payload: Buffer) => void,
): (chunk: Buffer) => void {
  let chunks: Buffer[] = [];
  let available = 0;
  let needed = HEADER_BYTES;

  return (chunk) => {
    chunks.push(chunk);
    available += chunk.length;
    if (available < needed) return;

    let rest = chunks.length === 1 ? chunk : Buffer.concat(chunks);
    for (;;) {
      needed = HEADER_BYTES + (rest.length >= HEADER_BYTES ? rest.readUInt32BE(0) : 0);
      if (rest.length < needed) break;
      onFrame(rest.readUInt8(4), rest.readUInt32BE(5), rest.subarray(HEADER_BYTES, needed));
      rest = rest.subarray(needed);
    }
    chunks = rest.length > 0 ? [rest] : [];
    available = rest.length;
  };
}
