// What an API key looks like, and the usual sets of permissions.
import { type Permission, SESSION_PERMISSIONS } from './permissions';

export const KEY_PREFIX = 'drv_';
export const KEY_BYTES = 24;
const KEY_FORM = new RegExp(`^${KEY_PREFIX}[0-9a-f]{${KEY_BYTES * 2}}$`);

export const isApiKey = (token: string): boolean => KEY_FORM.test(token);

/** The rest reach beyond a project, so a key that is limited to one cannot have them. */
export const PROJECT_PERMISSIONS: readonly Permission[] = [...SESSION_PERMISSIONS, 'approvals:write'];

export const KEY_PRESET_NAMES = ['read', 'tasks', 'work', 'metrics'] as const;
export type KeyPreset = (typeof KEY_PRESET_NAMES)[number];

export const KEY_PRESETS: Record<KeyPreset, readonly Permission[]> = {
  read: ['projects:read', 'files:read', 'sessions:read', 'tasks:read', 'events:read'],
  tasks: ['projects:read', 'tasks:read', 'tasks:write', 'events:read'],
  work: SESSION_PERMISSIONS,
  metrics: ['metrics:read'],
};
