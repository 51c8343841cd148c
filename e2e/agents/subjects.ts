// The agents under test: how each is pointed at the scripted model, and what it calls its tools.
import type { PackageSet } from './install';
import { toolCall } from '../support/script';

export interface Subject {
  name: string;
  /** The package and the command for each kind of session. pi comes with Drover. */
  programs: Partial<Record<'chat' | 'terminal', [set: PackageSet, name: string, command: string]>>;
  env(url: string): Record<string, string>;
  /** Its settings, by their path under the home folder. `project` is the folder that it is to trust. */
  files(url: string, project: string): Record<string, string | object>;
  /** A request of its own, and a free answer. Or else the cost would count in whichever turn came next. */
  sideRequest?: [matches: (request) => boolean, answer: string];
  /** Not its default: the name for Drover, and a part of the one that the model is asked by. */
  otherModel: [string, string];
  /** One whose prices it cannot know, if its default has some. */
  unpricedModel?: string;
  /** A file under the home folder, with a rule of its own that lets `touch` run. */
  allowsTouch?: [path: string, content: string];
  read(path: string): object;
  run(command: string): object;
  /** Where `run` says that the command needs more rights, this does not. */
  runPlainly?(command: string): object;
  edit(path: string, from: string, to: string): object[];
  plan?(step: string): object[];
  delegate?(task: string): object[];
  ask?(question: string, answers: string[]): object;
  /** Calls the tool `look_up` of the MCP server `notes`. */
  lookUp(word: string): object[];
  /** The script's tool calls have no namespace, so for an agent that wants one it is added on the way. */
  mcpNamespace?: string;
  /** What it needs to ask in a terminal, as files of the project. */
  terminalFiles?: Record<string, string>;
}

const choices = (answers: string[]) => answers.map((label) => ({ label, description: label }));

export const SUBJECTS: Record<string, Subject> = {
  claude: {
    name: 'Claude Code',
    programs: {
      chat: ['everyday', '@agentclientprotocol/claude-agent-acp', 'claude-agent-acp'],
      terminal: ['others', '@anthropic-ai/claude-code', 'claude'],
    },
    env: (url) => ({
      ANTHROPIC_BASE_URL: url,
      ANTHROPIC_AUTH_TOKEN: 'dummy',
      CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: '1',
      CLAUDE_CODE_DISABLE_OFFICIAL_MARKETPLACE_AUTOINSTALL: '1',
      CLAUDE_CODE_MAX_RETRIES: '0',
      CLAUDE_CODE_ENABLE_TODO_TOOLS: '1',
      ENABLE_TOOL_SEARCH: 'false',
      ANTHROPIC_CUSTOM_MODEL_OPTION: 'home-made',
    }),
    files: (_, project) => ({
      '.claude/settings.json': {},
      '.claude.json': {
        hasCompletedOnboarding: true,
        projects: { [project]: { hasTrustDialogAccepted: true } },
      },
    }),
    sideRequest: [
      ({ model, tools, messages }) =>
        model.startsWith('claude') && !tools?.length && /title/.test(JSON.stringify(messages)),
      '{"title": "A chat"}',
    ],
    otherModel: ['haiku', 'haiku'],
    unpricedModel: 'home-made',
    allowsTouch: ['shop/.claude/settings.local.json', '{ "permissions": { "allow": ["Bash(touch:*)"] } }'],
    read: (file_path) => toolCall('Read', { file_path }),
    run: (command) => toolCall('Bash', { command }),
    edit: (file_path, old_string, new_string) => [
      toolCall('Read', { file_path }),
      toolCall('Edit', { file_path, old_string, new_string }),
    ],
    plan: (subject) => [toolCall('TaskCreate', { subject, description: subject })],
    delegate: (prompt) => [
      toolCall('Agent', {
        description: 'Helper',
        prompt,
        subagent_type: 'general-purpose',
        run_in_background: false,
      }),
    ],
    ask: (question, answers) =>
      toolCall('AskUserQuestion', {
        questions: [{ question, header: 'Choice', multiSelect: false, options: choices(answers) }],
      }),
    lookUp: (word) => [toolCall('mcp__notes__look_up', { word })],
  },
  codex: {
    name: 'Codex',
    programs: {
      chat: ['others', '@agentclientprotocol/codex-acp', 'codex-acp'],
      terminal: ['others', '@openai/codex', 'codex'],
    },
    env: () => ({ SCRIPTED_KEY: 'dummy' }),
    files: (url, project) => ({
      '.codex/config.toml': `model = "scripted"
model_provider = "scripted"
check_for_update_on_startup = false
analytics.enabled = false
features.plugins = false
features.default_mode_request_user_input = true
tools.update_plan.enabled = true
projects."${project}".trust_level = "trusted"

[model_providers.scripted]
name = "Scripted"
base_url = "${url}/v1"
wire_api = "responses"
env_key = "SCRIPTED_KEY"
request_max_retries = 0
stream_max_retries = 1
`,
    }),
    otherModel: ['gpt-5.5', 'gpt-5.5'],
    allowsTouch: ['.codex/rules/default.rules', 'prefix_rule(pattern = ["touch"], decision = "allow")\n'],
    read: (path) => toolCall('exec_command', { cmd: `cat ${path}` }),
    runPlainly: (cmd) => toolCall('exec_command', { cmd }),
    // It asks only for what has to leave its sandbox.
    run: (cmd) =>
      toolCall('exec_command', { cmd, sandbox_permissions: 'require_escalated', justification: 'Test' }),
    edit: (path, from, to) => [
      toolCall('exec_command', {
        cmd: `apply_patch <<'END'\n*** Begin Patch\n*** Update File: ${path}\n@@\n-${from}\n+${to}\n*** End Patch\nEND`,
      }),
    ],
    plan: (step) => [toolCall('update_plan', { plan: [{ step, status: 'pending' }] })],
    ask: (question, answers) =>
      toolCall('request_user_input', {
        questions: [{ id: 'choice', question, header: 'Choice', options: choices(answers) }],
      }),
    lookUp: (word) => [toolCall('look_up', { word })],
    mcpNamespace: 'mcp__notes',
  },
  gemini: {
    name: 'Gemini',
    programs: {
      chat: ['others', '@google/gemini-cli', 'gemini'],
      terminal: ['others', '@google/gemini-cli', 'gemini'],
    },
    env: (url) => ({ GOOGLE_GEMINI_BASE_URL: url, GEMINI_API_KEY: 'dummy' }),
    files: () => ({
      '.gemini/settings.json': {
        model: { name: 'gemini-2.5-pro' },
        general: { enableAutoUpdate: false, enableAutoUpdateNotification: false, maxAttempts: 2 },
        privacy: { usageStatisticsEnabled: false },
        security: { auth: { selectedType: 'gemini-api-key' }, folderTrust: { enabled: false } },
      },
    }),
    otherModel: ['gemini-3.5-flash-lite', 'flash-lite'],
    allowsTouch: [
      '.gemini/policies/usual.toml',
      '[[rule]]\ntoolName = "run_shell_command"\ncommandPrefix = "touch"\ndecision = "allow"\npriority = 100\n',
    ],
    read: (file_path) => toolCall('read_file', { file_path }),
    run: (command) => toolCall('run_shell_command', { command }),
    edit: (file_path, old_string, new_string) => [
      toolCall('replace', { file_path, instruction: 'Change it', old_string, new_string }),
    ],
    lookUp: (word) => [toolCall('mcp_notes_look_up', { word })],
  },
  opencode: {
    name: 'opencode',
    programs: {
      chat: ['others', 'opencode-ai', 'opencode'],
      terminal: ['others', 'opencode-ai', 'opencode'],
    },
    env: () => ({
      OPENCODE_DISABLE_MODELS_FETCH: '1',
      OPENCODE_DISABLE_DEFAULT_PLUGINS: '1',
      OPENCODE_DISABLE_LSP_DOWNLOAD: '1',
      // It would install its plugin library at each start.
      npm_config_offline: 'true',
    }),
    files: (url) => ({
      '.config/opencode/opencode.json': {
        $schema: 'https://opencode.ai/config.json',
        model: 'scripted/model',
        autoupdate: false,
        share: 'disabled',
        enabled_providers: ['scripted'],
        provider: {
          scripted: {
            npm: '@ai-sdk/openai-compatible',
            options: { baseURL: `${url}/v1`, apiKey: 'dummy' },
            models: {
              model: {
                cost: { input: 1, output: 2 },
                limit: { context: 100_000, output: 4000 },
                modalities: { input: ['text', 'image'], output: ['text'] },
                reasoning: true,
              },
              other: {},
            },
          },
        },
      },
    }),
    otherModel: ['scripted/other', 'other'],
    unpricedModel: 'scripted/other',
    allowsTouch: ['.config/opencode/opencode.jsonc', '{ "permission": { "bash": { "touch *": "allow" } } }'],
    read: (filePath) => toolCall('read', { filePath }),
    run: (command) => toolCall('bash', { command, description: 'Test' }),
    edit: (filePath, oldString, newString) => [toolCall('edit', { filePath, oldString, newString })],
    plan: (content) => [toolCall('todowrite', { todos: [{ content, status: 'pending', priority: 'high' }] })],
    lookUp: (word) => [toolCall('notes_look_up', { word })],
    terminalFiles: { 'opencode.json': JSON.stringify({ permission: { bash: 'ask' } }) },
  },
  pi: {
    name: 'pi',
    programs: {},
    env: () => ({}),
    files: (url) => ({
      '.pi/agent/settings.json': {
        defaultProvider: 'scripted',
        defaultModel: 'model',
        retry: { maxRetries: 1, baseDelayMs: 1, provider: { maxRetries: 0 } },
        compaction: { keepRecentTokens: 1 },
      },
      '.pi/agent/models.json': {
        providers: {
          scripted: {
            baseUrl: `${url}/v1`,
            api: 'openai-completions',
            apiKey: 'dummy',
            models: [
              {
                id: 'model',
                reasoning: true,
                input: ['text', 'image'],
                cost: { input: 1, output: 2, cacheRead: 0, cacheWrite: 0 },
              },
              { id: 'other' },
            ],
          },
        },
      },
    }),
    otherModel: ['scripted/other', 'other'],
    unpricedModel: 'scripted/other',
    read: (path) => toolCall('read', { path }),
    run: (command) => toolCall('bash', { command }),
    edit: (path, oldText, newText) => [toolCall('edit', { path, edits: [{ oldText, newText }] })],
    lookUp: (word) => [toolCall('mcp__notes__look_up', { word })],
  },
};
