// Who may do what. Which rows they may do it to is decided in server/platform/visibility.ts.

export const PERMISSIONS = [
  'account:read',
  'account:write',
  'projects:read',
  'projects:write',
  'workspaces:write',
  'files:read',
  'files:write',
  'sessions:read',
  'sessions:write',
  'tasks:read',
  'tasks:write',
  'approvals:write',
  'kit:write',
  'events:read',
  'extensions:use',
  'webhooks:write',
  'metrics:read',
  'server:admin',
] as const;
export type Permission = (typeof PERMISSIONS)[number];

export const ROLES = ['admin', 'member', 'viewer'] as const;
export type Role = (typeof ROLES)[number];

export const ROLE_PERMISSIONS: Record<Role, readonly Permission[]> = {
  admin: PERMISSIONS,
  member: PERMISSIONS.filter((permission) => permission !== 'server:admin' && permission !== 'metrics:read'),
  viewer: [
    'account:read',
    'account:write',
    'projects:read',
    'files:read',
    'sessions:read',
    'tasks:read',
    'events:read',
    'extensions:use',
  ],
};

/** What a program can do with the DROVER_TOKEN of its session, within its own project. */
export const SESSION_PERMISSIONS: readonly Permission[] = [
  'projects:read',
  'workspaces:write',
  'files:read',
  'files:write',
  'sessions:read',
  'sessions:write',
  'tasks:read',
  'tasks:write',
  'events:read',
  'extensions:use',
];
