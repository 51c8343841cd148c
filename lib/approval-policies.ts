import type { ApprovalPolicy } from './contracts/projects';

export const APPROVAL_POLICIES: Record<ApprovalPolicy, string> = {
  commandsAndEdits: 'Ask for commands and edits',
  commands: 'Ask for commands only',
  never: 'Never ask',
};
