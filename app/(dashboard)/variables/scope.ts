// Whose variables they are, and what that means.
import type { VariableScope } from '@/lib/contracts/variables';

export interface Scoped {
  scope: VariableScope;
  id: string;
}

export const SCOPE_TEXTS: Record<VariableScope, string> = {
  project:
    'For the sessions and services of all its workspaces. An agent’s and a workspace’s variables win over these.',
  agent:
    'For this agent’s sessions in every project. They win over a project’s variables, and a workspace’s win over them.',
  workspace:
    'For this workspace’s sessions and services. They win over the project’s and an agent’s variables, and a service’s own environment wins over them.',
};
