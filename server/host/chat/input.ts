// A user's message with its files, as an agent gets it.
import type { Attachment } from '@/lib/contracts/messages';
import { LIMITS } from '@/lib/limits';
import { readAs } from './agent-files';
import type { Input } from './driver';
import type { AgentLaunch, Prompt } from './protocol';

function describe({ path, size, mediaType }: Attachment, launch: AgentLaunch): string {
  const charset = /^text\/.*charset=(.+)/.exec(mediaType)?.[1];
  if (!charset || size > LIMITS.inlinedFileBytes) return `Attached file: ${path}`;
  const content = new TextDecoder(charset).decode(readAs(launch, path)).replace(/\r\n?/g, '\n');
  return `<file path=${JSON.stringify(path)}>\n${content}\n</file>`;
}

export function inputOf(
  { text, message }: Prompt,
  launch: AgentLaunch,
  takesImages: boolean,
  warn: (text: string) => void,
): Input {
  const input: Input = { text, images: [] };
  for (const file of message?.attachments ?? []) {
    const isImage = file.mediaType.startsWith('image/');
    if (isImage && takesImages) {
      input.images.push({ mediaType: file.mediaType, base64: readAs(launch, file.path).toString('base64') });
      continue;
    }
    if (isImage) warn(`This model takes no images, so it was only told where ${file.name} is.`);
    input.text += `\n\n${describe(file, launch)}`;
  }
  return input;
}
