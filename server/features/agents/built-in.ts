// The agents that Drover knows without configuration.
import type { AgentDefinition } from './definition';

const positionalPrompt = { promptArgs: ['{prompt}'], hasSubcommands: true };
const modelArgs = ['--model', '{model}'];
const presetConversation = ['--session-id', '{conversation}'];

/**
 * opencode has no mode that asks. `*_*` is its MCP tools. A subagent's request never reaches the client, and
 * would hang the turn.
 */
const OPENCODE_ASKS = { bash: 'ask', edit: 'ask', webfetch: 'ask', '*_*': 'ask', task: 'deny' };

export const BUILT_IN_AGENTS: Record<string, AgentDefinition> = {
  claude: {
    name: 'Claude Code',
    command: ['claude'],
    installHint: 'npm install -g @anthropic-ai/claude-code',
    ...positionalPrompt,
    modelArgs,
    modelExample: 'sonnet',
    askPermissionsArgs: ['--permission-mode', 'manual'],
    skipPermissionsArgs: ['--dangerously-skip-permissions'],
    startArgs: presetConversation,
    resumeArgs: ['--resume', '{conversation}'],
    conversationMissing: ['No conversation found with session ID'],
    reportsActivity: true,
    toolsArgs: ['--mcp-config', '{mcpFile}'],
    chatCommand: ['claude-agent-acp'],
    chatInstallHint: 'npm install -g @agentclientprotocol/claude-agent-acp',
    chatAskModes: ['default'],
    // A paid request after each turn, for a suggestion that a chat does not show.
    chatEnv: { CLAUDE_CODE_ENABLE_PROMPT_SUGGESTION: 'false' },
    settingsPaths: ['~/.claude', '~/.claude.json'],
    statePaths: ['~/.claude/projects/', '~/.claude/.credentials.json'],
  },
  codex: {
    name: 'Codex',
    // With its daemon, it would leave a server and an updater behind.
    command: ['codex', '--no-daemon'],
    installHint: 'npm install -g @openai/codex',
    ...positionalPrompt,
    modelArgs,
    skipPermissionsArgs: ['--dangerously-bypass-approvals-and-sandbox'],
    // If the id was never learnt, Codex shows its list of conversations.
    resumeArgs: ['resume', '{conversation}'],
    conversationFile: '/rollout-.*-([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})\\.jsonl$',
    reportsActivity: true,
    toolsArgs: ['-c', 'mcp_servers.drover.command="{mcpProgram}"'],
    chatCommand: ['codex-acp'],
    chatInstallHint: 'npm install -g @agentclientprotocol/codex-acp',
    // In every other mode it edits the workspace unasked.
    chatAskModes: ['read-only'],
    settingsPaths: ['~/.codex/config.toml', '~/.codex/AGENTS.md', '~/.codex/skills'],
    statePaths: ['~/.codex/sessions/', '~/.codex/auth.json'],
  },
  gemini: {
    name: 'Gemini',
    command: ['gemini'],
    installHint: 'npm install -g @google/gemini-cli',
    promptArgs: ['--prompt-interactive', '{prompt}'],
    modelArgs,
    skipPermissionsArgs: ['--approval-mode', 'yolo'],
    startArgs: presetConversation,
    resumeArgs: ['--resume', '{conversation}'],
    // Once a folder is trusted it restarts itself with the same arguments, and then refuses its own id.
    conversationExists: ['already exists. Use --resume'],
    conversationMissing: ['No previous sessions found', 'Invalid session identifier'],
    reportsActivity: true,
    titles: { working: ['✦'], waiting: ['✋'], idle: ['◇'] },
    chatCommand: ['gemini', '--acp'],
    chatAskModes: ['default'],
    settingsPaths: ['~/.gemini'],
    statePaths: ['~/.gemini/tmp/', '~/.gemini/oauth_creds.json'],
  },
  opencode: {
    name: 'opencode',
    command: ['opencode'],
    installHint: 'npm install -g opencode-ai',
    promptArgs: ['--prompt', '{prompt}'],
    modelArgs,
    modelExample: 'provider/model',
    skipPermissionsArgs: ['--auto'],
    resumeArgs: ['--continue'],
    toolsEnv: {
      OPENCODE_CONFIG_CONTENT: JSON.stringify({
        mcp: { drover: { type: 'local', command: ['{mcpProgram}'] } },
      }),
    },
    chatCommand: ['opencode', 'acp'],
    chatEnv: { OPENCODE_PERMISSION: JSON.stringify(OPENCODE_ASKS) },
    settingsPaths: ['~/.config/opencode'],
    statePaths: ['~/.local/share/opencode/'],
  },
  cursor: {
    name: 'Cursor',
    command: ['cursor-agent'],
    installHint: 'curl https://cursor.com/install -fsS | bash',
    ...positionalPrompt,
    modelArgs,
    skipPermissionsArgs: ['--yolo'],
    resumeArgs: ['resume'],
    settingsPaths: ['~/.cursor', '~/.config/cursor'],
    statePaths: ['~/.cursor/chats/'],
  },
  aider: {
    name: 'Aider',
    command: ['aider'],
    installHint: 'python -m pip install aider-install && aider-install',
    // No promptArgs: with --message it exits after one answer, so the prompt is typed.
    modelArgs,
    skipPermissionsArgs: ['--yes-always'],
    resumeArgs: ['--restore-chat-history'],
    shiftEnter: '\x1b\r',
    settingsPaths: ['~/.aider.conf.yml', '~/.aider'],
  },
  pi: {
    name: 'pi',
    command: ['pi'],
    ...positionalPrompt,
    modelArgs,
    modelExample: 'provider/model',
    startArgs: presetConversation,
    resumeArgs: presetConversation,
    reportsActivity: true,
    // Its extension adds the server.
    toolsArgs: ['--skill', '{skillFile}'],
    chatCommand: ['pi', '--mode', 'rpc'],
    chatProtocol: 'pi',
    settingsPaths: ['~/.pi/agent'],
    statePaths: ['~/.pi/agent/sessions/'],
  },
};
