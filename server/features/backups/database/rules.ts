// What a backup must know of each table that its foreign keys do not say. rules.test.ts fails for one that is missing.
// The strings are SQL. A rule also meets older schemas, so it stays when its table or column goes.

export interface Sealed {
  /** As given to createSealer, and to seal. */
  purpose: string;
  label: string;
  where?: string;
  /** Names a row's value, and its owner, to an operator. */
  title: string;
}

export interface TableRule {
  /**
   * In the export of a team or a user:
   * - `keys`: a row goes along if all that it refers to does.
   * - `server`: no row does.
   * - A function gives the condition, from a query for the ids of a table's exported rows.
   */
  belongs: 'keys' | 'server' | ((idsOf: (table: string) => string) => string);
  /** Each row is a credential, so a backup without secrets has none. */
  isCredential?: true;
  /** Columns that a backup without secrets has this in place of. */
  hashes?: Record<string, string>;
  sealed?: Record<string, Sealed>;
  /** Columns that only sound secret. */
  harmless?: string[];
  /** It means nothing to another running server, so only a restore takes it. */
  isLocal?: true;
  /** It gives access to what this column refers to. If that is here already, the access may have been taken back. */
  grants?: string;
}

const owned: TableRule = { belongs: 'keys' };
const ownerName = '(select username from users where id = owner_id)';
const webhookSecret = { purpose: 'webhook secrets', label: 'id' };

export const RULES: Record<string, TableRule> = {
  // The scope itself picks these two.
  teams: owned,
  users: { ...owned, hashes: { password_hash: "''", recovery_hash: 'null' } },

  logins: { belongs: 'server', isCredential: true, isLocal: true },
  push_subscriptions: { belongs: 'server', isCredential: true, isLocal: true },
  invitations: { belongs: 'server', isCredential: true, grants: 'created_by' },
  api_keys: { ...owned, isCredential: true, grants: 'user_id' },
  quotas: owned,
  spend: owned,
  audit_notes: { belongs: 'server' },
  audit_settings: { belongs: 'server', isLocal: true },
  machine_samples: { belongs: 'server', isLocal: true },
  shares: { ...owned, grants: 'project_id' },

  nodes: { belongs: 'server', isLocal: true, harmless: ['public_key'], hashes: { lent_keys: 'null' } },
  projects: owned,
  project_copies: { ...owned, isLocal: true },
  workspaces: owned,
  sessions: owned,
  chats: { ...owned, harmless: ['budget_tokens'] },
  turns: { ...owned, harmless: ['input_tokens', 'output_tokens', 'cache_read_tokens', 'cache_write_tokens'] },
  messages: owned,
  session_messages: owned,
  queued_inputs: { ...owned, isLocal: true, harmless: ['keys'] },
  store_entries: { ...owned, harmless: ['key'] },
  comments: owned,
  viewed_files: { ...owned, harmless: ['path_hash'] },
  checkpoints: owned,

  port_blocks: { ...owned, isLocal: true },
  services: owned,
  saved_addresses: owned,
  variables: {
    ...owned,
    harmless: ['secret'],
    sealed: {
      value: {
        purpose: 'variables',
        label: "scope || ' ' || scope_id || ' ' || name",
        where: 'secret',
        title: `'the variable ' || name || ' of ' || ${ownerName}`,
      },
    },
  },

  plans: owned,
  schedules: owned,
  standing_agents: owned,
  standing_copies: owned,
  tasks: { ...owned, harmless: ['plan_key'] },
  task_dependencies: owned,
  queue_settings: { belongs: (idsOf) => `scope in (${idsOf('users')} union all ${idsOf('projects')})` },

  providers: {
    belongs: 'server',
    sealed: {
      sealed_key: {
        purpose: 'providers',
        label: "name || ' ' || coalesce(base_url, '')",
        title: "'the key of the provider ' || name",
      },
    },
  },
  model_defaults: owned,
  pods: {
    belongs: 'server',
    harmless: ['host_key'],
    sealed: {
      sealed_key: {
        purpose: 'pods',
        label: "id || ' key'",
        title: "'the key of the models on the pod ' || id",
      },
      sealed_hf_token: {
        purpose: 'pods',
        label: "id || ' token'",
        title: "'the Hugging Face token of the pod ' || id",
      },
    },
  },
  pod_models: { belongs: 'server', isLocal: true },
  kit_items: {
    ...owned,
    sealed: {
      content: {
        purpose: 'mcp-servers',
        label: "owner_id || ' ' || name",
        where: "kind = 'mcpServer' and details->'secretNames' <> '[]'",
        title: `'the values of the MCP server ' || name || ' of ' || ${ownerName}`,
      },
    },
  },
  kit_switches: owned,
  kit_offers: owned,
  extensions: { belongs: 'server' },

  events: { belongs: (idsOf) => `owner_id in (${idsOf('users')})` },
  event_cursors: { belongs: 'server', isLocal: true },
  inbox_items: owned,
  webhooks: {
    ...owned,
    harmless: ['old_secret_until'],
    sealed: {
      secret: { ...webhookSecret, title: `'the secret of the webhook ' || name || ' of ' || ${ownerName}` },
      old_secret: { ...webhookSecret, title: 'null' },
    },
  },
  webhook_deliveries: { ...owned, isLocal: true },

  // A bot has one listener, so it is not for another running server.
  channels: {
    belongs: 'server',
    isLocal: true,
    sealed: {
      sealed_tokens: {
        purpose: 'channels',
        label: "name || ' ' || coalesce(settings->>'apiRoot', '')",
        title: "'the tokens of the messenger ' || name",
      },
    },
  },
  channel_codes: { belongs: 'server', isCredential: true, isLocal: true },
  channel_accounts: { belongs: 'server', isLocal: true },
  channel_threads: { belongs: 'server', isLocal: true },
  channel_incoming: { belongs: 'server', isLocal: true },
  channel_waits: { belongs: 'server', isLocal: true },
  channel_outgoing: { belongs: 'server', isLocal: true },
};

/** A table without a rule is still in every snapshot. */
export const ruleOf = (table: string): TableRule => RULES[table] ?? { belongs: 'server' };
