const KIB = 1024;
const MIB = 1024 * KIB;

export const KIT_LIMITS = {
  /** Of each kind: skills, prompt templates, MCP servers. */
  kitItems: 500,
  kitNameChars: 64,
  kitDescriptionChars: 1024,
  /** How long what was deleted or replaced is kept, for Undo and for chats that still use it. */
  kitKeptHours: 24,
  kitZipBytes: 50 * MIB,
  kitFetchBytes: 250 * MIB,
  /** In a zip, or in the chosen folder of a repository. */
  kitSourceFiles: 50_000,
  /** All that one install or one export unpacks. */
  kitUnpackedBytes: 200 * MIB,
  skillFiles: 2000,
  skillBytes: 50 * MIB,
  skillDepth: 16,
  /** A SKILL.md, and any other file that the page shows. */
  skillTextBytes: 512 * KIB,
  frontMatterChars: 16 * KIB,
  promptChars: 100_000,
  filledPromptChars: 2_000_000,
  /** Claude Code keeps its history of projects in the same file as its servers. */
  agentSettingsBytes: 32 * MIB,
  mcpJsonBytes: MIB,
  mcpJsonDepth: 64,
  /** Each of arguments, variables and headers. */
  mcpValues: 100,
  mcpValueChars: 16 * KIB,
  mcpTools: 1000,
  mcpChecksAtOnce: 4,
  mcpCheckSeconds: 120,
} as const;
