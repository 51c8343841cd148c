// A conversation as Markdown. What was Markdown stays so; all else is escaped or fenced.
import { createTwoFilesPatch, FILE_HEADERS_ONLY } from 'diff';
import type { Message, ToolCall } from '@/lib/contracts/messages';
import { fenced } from '../../platform/fenced';

/** Beyond it, working out a diff would hold up the server. */
const MAX_EDITS = 2000;

const plain = (text: string): string => text.replace(/\s+/g, ' ').replace(/[\\`*_[\]<>&#|~!]/g, '\\$&');
const quoted = (text: string): string => text.trimEnd().replace(/^/gm, '> ');

const block = (text: string, language?: string): string => text.trim() && fenced(text, language);

function patchOf({ path, oldText, newText }: ToolCall['diffs'][number]): string {
  const options = { maxEditLength: MAX_EDITS, headerOptions: FILE_HEADERS_ONLY };
  const patch = createTwoFilesPatch(path, path, oldText ?? '', newText, undefined, undefined, options);
  return patch ? block(patch, 'diff') : block(newText);
}

function blocksOf({ role, status, text, tool, plan, approval, notice, attachments = [] }: Message): string[] {
  const state = status === 'done' ? '' : ` (${status})`;
  if (tool) {
    const input = tool.diffs.length > 0 ? tool.diffs.map(patchOf) : [block(tool.input)];
    return [`**${plain(tool.name)}**${state}`, ...input, block(text)];
  }
  if (plan)
    return [plan.map((step) => `- [${step.status === 'done' ? 'x' : ' '}] ${plain(step.text)}`).join('\n')];
  if (approval) {
    const { decision, decidedBy, answer, title } = approval;
    const outcome = decision
      ? `${decision === 'allow' ? 'Allowed' : 'Denied'} by ${plain(decidedBy ?? '')}`
      : 'Not answered';
    return [`**${outcome}:** ${plain(title)}${answer ? ` — ${plain(answer)}` : ''}`];
  }
  if (notice) return notice === 'compaction' ? ['**Summary**', quoted(text)] : [`**Note:** ${plain(text)}`];
  if (role === 'thinking') return [quoted(`_Thinking_\n\n${text}`)];
  if (role === 'assistant') return [`## Agent${state}`, text.trim()];
  return [`## User${state}`, block(text), ...attachments.map(({ name }) => `Attached: ${plain(name)}`)];
}

export const titleOf = (name: string): string => `# ${plain(name)}\n`;

export function markdownOf(message: Message): string {
  const text = blocksOf(message).filter(Boolean).join('\n\n');
  return `\n${message.parentId ? quoted(text) : text}\n`;
}
