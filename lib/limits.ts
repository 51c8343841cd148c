// The limits that clients can meet. docs/limits.md lists them.

const KIB = 1024;
const MIB = 1024 * KIB;

export const LIMITS = {
  nodes: 200,
  nodeLabels: 20,
  /** After this long without a heartbeat, a node is offline. */
  nodeSilenceSeconds: 15,
  /** How long a task waits for the remote through which its work travels. */
  remoteWaitMinutes: 10,

  /** One more than the longest trend. */
  sampleDays: 8,
  alertFailedHours: 24,
  alertWaitingMinutes: 30,
  alertKeyDays: 7,
  alertExamples: 5,
  secretFileBytes: 16 * KIB,
  /** Of the host and of Postgres, before `drover doctor --fix` cuts it. */
  ownLogBytes: 64 * MIB,

  jsonBodyBytes: 16 * MIB,
  pageItems: 500,
  /** How many of the newest are searched for a name or the start of an id. */
  referenceItems: 5000,
  /** For the command line to reach a server. An answer may then take any time. */
  connectSeconds: 10,
  nameChars: 100,
  pathChars: 4096,
  passwordMinChars: 8,
  passwordMaxChars: 1024,
  users: 5000,
  teams: 500,
  invitations: 500,
  invitationDays: 30,
  /** Of one project and its sessions. */
  shares: 500,
  tags: 20,
  tagChars: 50,
  commandArguments: 1000,
  /** A first prompt is one argument of the agent, and Linux allows 128 KiB for each. */
  argumentBytes: 120 * KIB,
  refChars: 1000,
  workspacesPerProject: 200,
  /** In one list of changes. It is also how many untracked files are read. */
  changedFiles: 5000,
  /** In a warning or an error. */
  namedFiles: 100,
  /** A larger file is listed as changed, but not read, and no checkpoint holds it. */
  snapshotFileBytes: 20 * MIB,
  diffFileBytes: 5 * MIB,
  diffLines: 100_000,
  branches: 5000,
  commentChars: 20_000,
  commentsPerWorkspace: 1000,
  checkpointsPerWorkspace: 200,
  signInCodeSeconds: 180,
  /** The text of an inbox item is cut here. */
  inboxChars: 500,
  quickReplies: 30,
  quickReplyChars: 2000,
  /** Messages to one session that a browser keeps until they are sent. */
  outboxMessages: 20,
  /** An older one waits for the person, and is not sent by itself. */
  outboxMinutes: 60,
  wrappedLines: 2000,
  minCols: 2,
  maxCols: 1000,
  minRows: 1,
  maxRows: 500,
  scrollbackLines: 10_000,
  /** One `terminal:input` event; a long paste is several. */
  socketInputLength: 64 * KIB,
  /** Input that a program has not read yet. */
  unreadInputBytes: 16 * MIB,
  attachmentBytes: 100 * MIB,
  runningSessions: 500,
  /** Of one session. */
  metadataKeys: 50,
  metadataChars: 2000,
  sentChars: 1_000_000,
  sentKeys: 1000,
  queuedInputs: 200,
  inputPriority: 1000,
  readChars: 1_000_000,
  /** Of one request. The command line asks again. */
  waitSeconds: 3600,
  patternChars: 1000,
  /** How much output one match is sure to be able to span. */
  matchChars: 16 * KIB,
  taggedSessions: 1000,
  /** A session that a person starts has depth 0. */
  spawnDepth: 3,
  /** These three count all that descends from one session. */
  spawnedRunning: 32,
  spawnedPerHour: 200,
  spawnedOpenTasks: 500,
  sessionMessageChars: 50_000,
  unreadMessages: 1000,
  /** Between two sessions, in a day, without a person stepping in. */
  exchanges: 100,
  messagesKeptDays: 90,
  storeKeys: 1000,
  storeKeyChars: 200,
  storeValueChars: 64 * KIB,
  /** Of one MCP tool. pi cuts the middle out of an answer of 20 KB. */
  toolAnswerChars: 16_000,
  /** Under the five minutes after which a client on Node's fetch gives up. */
  toolWaitSeconds: 240,
  /** Of one user. */
  webhooks: 20,
  webhookAddressChars: 2048,
  webhookSeconds: 15,
  /** Kept, of one webhook. */
  webhookDeliveries: 200,
  terminalsPerSocket: 64,
  /** Of events and chat updates that a socket has not taken. Past it, the socket is dropped. */
  socketBacklogChars: 4_000_000,
  folderEntries: 2000,
  /** What one detection of services looks at: folders that may hold an app, names in all folders, and files. */
  detectedFolders: 200,
  detectedEntries: 20_000,
  detectedFiles: 1000,
  detectedFileBytes: 1 * MIB,
  detectedTotalBytes: 16 * MIB,
  treeEntries: 10_000,
  editorBytes: 5 * MIB,
  /** In text that is otherwise UTF-8. */
  strayBytes: 1000,
  previewChars: 300_000,
  /** Of quotes, lists and emphasis in Markdown. */
  previewDepth: 100,
  foundFiles: 50,
  searchChars: 1000,
  searchMatches: 1000,
  searchFileBytes: 20 * MIB,
  searchSeconds: 20,
  uploadFileBytes: 500 * MIB,
  uploadRequestBytes: 2048 * MIB,
  uploadFiles: 10_000,
  trashBytes: 2048 * MIB,
  trashItems: 1000,
  trashDays: 7,
  /** For its services, named ports and other previews together. Its block has as many again, for the previews. */
  portsPerWorkspace: 20,
  services: 50,
  serviceNameChars: 40,
  serviceCommandChars: 10_000,
  /** Of a project, an agent or a workspace, each. */
  variables: 500,
  variableNameChars: 200,
  variableBytes: 64 * KIB,
  /** Of one project, agent or workspace together: macOS allows 1 MiB for a program's arguments and environment. */
  variableScopeBytes: 128 * KIB,
  envFileBytes: 1 * MIB,
  savedAddresses: 100,
  modelChars: 300,
  providers: 50,
  pods: 100,
  podModels: 32,
  podGpus: 64,
  podNameChars: 48,
  /** An SSH or mount command, a model's arguments, a test prompt. */
  podCommandChars: 8000,
  podWaitSeconds: 4 * 3600,
  podTestSeconds: 120,
  podLogLines: 10_000,
  podLogLineChars: 4000,
  /** On each node. */
  podLogsAtOnce: 20,
  providerNameChars: 64,
  providerModels: 1000,
  providerKeyChars: 8192,
  providerAddressChars: 2048,
  /** A local server may have to load the model first. */
  providerTestSeconds: 120,
  providerTestsAtOnce: 4,
  /** OpenRouter's list of models is the longest known, at under 1 MB. */
  webAnswerBytes: 8 * MIB,
  piAnswerSeconds: 30,
  usageDays: 3660,
  usageGroups: 5000,
  usageExportTurns: 1_000_000,
  chatAttachments: 8,
  chatAttachmentBytes: 10 * MIB,
  /** A longer text file is given to the agent by its path. */
  inlinedFileBytes: 100 * KIB,
  queuedMessages: 50,
  /** Of one answer or thought; the rest is cut. */
  messageChars: 1_000_000,
  /** Of a tool's output the end is kept; of its input and each side of a diff, the start. */
  toolChars: 100_000,
  /** One line of an agent's protocol. */
  agentLineBytes: 256 * MIB,
  toolDiffs: 100,
  planSteps: 500,
  awakeChats: 100,
  /** What a stream of a chat holds for a slow reader. */
  chatStreamChars: 8_000_000,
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
  execSeconds: 24 * 3600,
  /** Of one project, those that have not ended. */
  openTasks: 10_000,
  runningTasks: 50,
  taskPromptChars: 50_000,
  taskFollowUps: 100,
  taskDependencies: 500,
  taskPaths: 100,
  taskPathChars: 500,
  taskPriority: 1000,
  taskRetries: 10,
  taskRepairs: 10,
  /** The end of a check's output, or the start of a reviewer's words, that a task keeps and its agent gets. */
  gateDetailChars: 12_000,
  /** Of the diff that a reviewer gets with its prompt. It can read the rest. */
  reviewedDiffChars: 100_000,
  raceAttempts: 8,
  planBytes: 2 * MIB,
  planTasks: 5000,
  issueComments: 1000,
  issueSeconds: 30,
  schedules: 200,
  /** Of one user. */
  standingAgents: 100,
  standingAnswerChars: 8000,
  /** Of each of its three files: what a session is given, and what is read, edited and committed at all. */
  standingLoadedChars: 40_000,
  standingFileBytes: MIB,
  standingSettingsBytes: 32 * MIB,
  /** Each of plans, tasks and schedules. */
  standingDigestItems: 30,
  /** For each git command that talks to its remote. */
  standingRemoteSeconds: 60,
  /** The highest that one can be set to, in things or in dollars. */
  quota: 1_000_000,
  auditMinDays: 7,
  auditMaxDays: 3650,
  /** That differ, of one user or of all strangers together. The rest are only counted. */
  auditRefusalsPerHour: 200,
  auditStrangerNotes: 100_000,
  /** In memory, for counting repeats, and while the database is away. */
  auditOpenNotes: 10_000,
  auditTextChars: 500,
  /** As events, which their users see. The audit counts them all. */
  failedLoginsPerHour: 60,
  channelTokenChars: 1000,
  pairingSeconds: 600,
  /** The most that Telegram hands a bot. */
  channelFileBytes: 20 * MIB,
  channelFiles: 10,
  /** Of one notice or answer, in all its parts. */
  channelTextChars: 20_000,
  channelMessagesPerMinute: 120,
  /** From one sender who is not paired, and from all of them. A right code always gets through. */
  channelStrangerPerHour: 10,
  channelStrangersPerHour: 300,
  /** That wait to go to one account. */
  channelBacklog: 200,
  channelHoldDays: 3,
  /** For how long a reply to a message finds its session. */
  channelReplyDays: 30,
  /** The most that Meta sends. */
  channelWebhookBytes: 3 * MIB,
  keysPerUser: 100,
  keyDays: 3650,
  keyOverlapSeconds: 7 * 24 * 3600,
  passphraseMinChars: 12,
  backupEveryHours: 24 * 31,
  backupKeepCount: 1000,
  backupKeepDays: 3650,
  backupRowBytes: 256 * MIB,
  backupUploadBytes: 100 * 1024 * MIB,
  /** What a backup leaves free on its disk. */
  backupSpareBytes: 256 * MIB,
  /** Renames, and moves, in one import. */
  importChanges: 1000,
  extensions: 50,
  extensionNameChars: 64,
  extensionFiles: 10_000,
  extensionBytes: 100 * MIB,
  extensionInstallSeconds: 600,
  /** Each of actions, agents, listeners and vetoes, in one extension. */
  extensionHooks: 100,
  /** What a handler gets unless it asks for another time, and the most that it can ask for. */
  extensionVetoSeconds: 5,
  extensionHandlerSeconds: 60,
  extensionLongestSeconds: 3600,
  /** To load, and to answer at all. */
  extensionStallSeconds: 30,
  extensionMemoryBytes: 512 * MIB,
  /** Under way at once, in each direction. */
  extensionRequests: 100,
  /** An action's result, and all that an extension declares. */
  extensionResultBytes: MIB,
  extensionEventBytes: 64 * KIB,
  extensionTextChars: 1000,
  extensionChangesPerMinute: 1200,
  /** How many handlers can set each other off in a row. */
  extensionChainDepth: 8,
  extensionLogLines: 1000,
  extensionLogLineChars: 2000,
  extensionLogBytesPerSecond: MIB,
} as const;
