// Reads a chosen plan as people save it.
import { detectEncoding } from '@/lib/encoding';
import { DroverError } from '@/lib/errors';
import { formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';

function decode(bytes: Uint8Array): string {
  const encoding = detectEncoding(bytes);
  try {
    return new TextDecoder(encoding, { fatal: encoding === 'utf-8' }).decode(bytes);
  } catch {
    // What an older Windows editor calls ANSI. The text is shown, so a wrong guess can be seen.
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

export async function readPlanFile(file: File): Promise<string> {
  if (file.size > LIMITS.planBytes)
    throw new DroverError(
      'too_large',
      `${file.name} is over the ${formatBytes(LIMITS.planBytes)} that a plan can have.`,
      'Split it.',
    );
  const text = decode(new Uint8Array(await file.arrayBuffer()));
  if (text.includes('\0'))
    throw new DroverError(
      'invalid_input',
      `${file.name} is not a text file.`,
      'Save it as Markdown or plain text.',
    );
  return text.replace(/\r\n?/g, '\n');
}
