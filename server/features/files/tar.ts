// The blocks of a tar archive, in GNU's format. The libraries write names as UTF-8, and ours are any bytes.

const BLOCK_BYTES = 512;
const NAME_BYTES = 100;
const TYPE_FLAGS = { file: '0', link: '2', folder: '5', longName: 'L', longTarget: 'K' };

export const TAR_END = Buffer.alloc(2 * BLOCK_BYTES);

export interface TarEntry {
  type: keyof typeof TYPE_FLAGS;
  name: Buffer;
  mode?: number;
  mtimeMs?: number;
  size?: number;
  target?: Buffer;
}

export function tarPadding(size: number): Buffer {
  return Buffer.alloc((BLOCK_BYTES - (size % BLOCK_BYTES)) % BLOCK_BYTES);
}

function writeNumber(block: Buffer, at: number, length: number, value: number): void {
  const octal = value.toString(8).padStart(length - 1, '0');
  if (octal.length < length) return void block.write(octal, at);
  // From 8 GiB up, a number is binary, marked by the top bit.
  block[at] = 0x80;
  block.writeBigUInt64BE(BigInt(value), at + length - 8);
}

function headerBlock({ type, name, mode = 0, mtimeMs = 0, size = 0, target }: TarEntry): Buffer {
  const block = Buffer.alloc(BLOCK_BYTES);
  name.copy(block, 0, 0, NAME_BYTES);
  writeNumber(block, 100, 8, mode & 0o777);
  // The owner and group mean nothing on another machine.
  for (const at of [108, 116]) writeNumber(block, at, 8, 0);
  writeNumber(block, 124, 12, size);
  writeNumber(block, 136, 12, Math.max(Math.floor(mtimeMs / 1000), 0));
  block.write(TYPE_FLAGS[type], 156);
  target?.copy(block, 157, 0, NAME_BYTES);
  block.write('ustar  ', 257);
  // The checksum counts its own field as spaces.
  const checksum = block.fill(' ', 148, 156).reduce((sum, byte) => sum + byte, 0);
  block.write(`${checksum.toString(8).padStart(6, '0')}\0`, 148);
  return block;
}

function overflow(type: 'longName' | 'longTarget', text: Buffer | undefined): Buffer[] {
  if (!text || text.length <= NAME_BYTES) return [];
  const size = text.length + 1;
  return [
    headerBlock({ type, name: Buffer.from('././@LongLink'), size }),
    text,
    Buffer.of(0),
    tarPadding(size),
  ];
}

/** A file's bytes and `tarPadding` follow it. */
export function tarHeader(entry: TarEntry): Buffer {
  return Buffer.concat([
    ...overflow('longTarget', entry.target),
    ...overflow('longName', entry.name),
    headerBlock(entry),
  ]);
}
