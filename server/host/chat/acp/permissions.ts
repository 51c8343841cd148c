// An agent's request for permission, as a question for the user.
import type {
  PermissionOption,
  RequestPermissionResponse,
  ToolCallUpdate,
} from '@agentclientprotocol/sdk/unstable';
import type { Question } from '../driver';
import type { Kit } from '../protocol';
import { isInSkill } from './kit';
import { outputOf, type Tool } from './tools';

export const CANCELLED: RequestPermissionResponse = { outcome: { outcome: 'cancelled' } };

/** Never an option that lasts: the agent would write it to its settings, and stop asking. */
export function choose(options: PermissionOption[], allow: boolean): RequestPermissionResponse {
  const option = options.find(({ kind }) => kind === (allow ? 'allow_once' : 'reject_once'));
  return option ? { outcome: { outcome: 'selected', optionId: option.optionId } } : CANCELLED;
}

/** The user has switched the skill on, and the agent was told to read it. */
export function readsSkill(kit: Kit, { kind, paths }: Tool): boolean {
  return kind === 'read' && paths.length > 0 && paths.every((path) => isInSkill(kit, path));
}

export function questionAbout(tool: Tool, request: ToolCallUpdate): Question {
  const { kind, title, input, diffs } = tool;
  if (kind === 'command') return { kind, title, detail: input };
  if (kind !== 'edit') return { kind: 'tool', title, detail: outputOf(request) ?? input };
  if (!diffs.length) return { kind, title, detail: input };
  return { kind, title: [...new Set(diffs.map(({ path }) => path))].join(', ') };
}
