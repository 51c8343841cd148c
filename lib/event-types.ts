// Every kind of stored event. The comment names what its `data` holds.

export const EVENT_TYPES = [
  'user.created', // username, role
  // `cutOff` and `gains` list the users whose access it narrows or widens.
  'user.updated', // username, userId, changes, cutOff
  'user.deleted', // username, cutOff
  'user.recovery_key_created',
  'team.created', // team
  'team.updated', // team, protected
  'team.deleted', // team, usernames, cutOff
  'invitation.created', // note, role
  'invitation.revoked', // note
  'share.set', // name, with, access, cutOff or gains
  'share.removed', // name, with, cutOff
  'user.login', // username, device
  'user.login_failed',
  'user.logout',
  'user.password_changed',
  'user.password_reset', // username
  'user.code_created',
  'user.device_revoked', // device
  'user.push_enabled', // service
  'user.push_disabled',
  // Each of a key also has keyId, key (its name) and username.
  'key.created', // permissions, project, expiresAt
  'key.rotated',
  'key.suspended',
  'key.resumed',
  'key.revoked',
  'quota.changed', // kind: user | team, holder, and its limits
  'audit.retention_changed', // changeDays, accessDays
  'project.created', // name, path, source: folder | clone | empty
  'project.renamed', // name, previousName
  'project.trust_changed', // name, trusted
  'project.policy_changed', // name, approvalPolicy
  'project.removed', // name, path
  'file.created', // workspaceId, path, kind
  'file.saved', // workspaceId, path, size
  'file.renamed', // workspaceId, path, previousPath
  'file.deleted', // workspaceId, path, trashId (null if for good)
  'file.restored', // workspaceId, path
  'file.uploaded', // workspaceId, paths (the first few), count, size
  'variable.set', // scope, scopeId, variable, secret
  'variable.deleted', // scope, scopeId, variable
  'variable.imported', // scope, scopeId, variables
  'address.saved', // service, path
  'address.deleted', // service, path
  // Each of the next six groups also has workspaceId and branch.
  'workspace.created', // base, baseCommit
  'workspace.imported', // path
  'workspace.updated', // base
  'workspace.preparing', // step
  'workspace.ready',
  'workspace.failed', // reason
  'workspace.retried', // skip
  'workspace.archived',
  'workspace.restored',
  'workspace.deleted',
  'workspace.command_run', // program
  'service.started', // services
  'service.stopped', // services
  'service.restarted', // services
  'service.changed', // service, status, message, healthy, restarts
  'service.overridden', // service, command (true or false), variables
  'service.saved', // path, services
  'port.moved', // first, last
  'port.previewed', // port
  'comment.created', // path, line
  'comment.updated', // path, line
  'comment.deleted', // path, line
  'comment.sent', // comments
  'checkpoint.created', // checkpointId, kind, files
  'checkpoint.rolled_back', // checkpointId, files
  'checkpoint.undone', // checkpointId, files
  'git.staged', // files
  'git.unstaged', // files
  'git.discarded', // files, checkpointId
  'git.committed', // commit, subject
  'git.switched',
  'git.branch_deleted', // name, commit
  'git.remote_added', // name, url
  'git.remote_removed', // name, url
  'git.fetched',
  'git.pulled', // commit
  'git.pushed', // remote
  'git.updated', // commit, base
  'git.merged', // commit, into, strategy
  'git.conflict_handed_over', // files
  'git.pull_request_opened', // url
  'session.created', // name, agent, parentId
  'session.updated', // name, tags, metadata (the keys)
  'session.activity', // name, activity, message, previous or pending
  'session.notice', // name, notice (null once it is over)
  'session.input', // name, length
  'session.prompted', // name, length, messageId
  'session.prompt_failed', // name, reason
  'session.file_attached', // name, file, size
  'session.killed', // name
  'session.exited', // name, exitCode, killed
  'session.lost', // name
  'session.restarted', // name
  'session.resumed', // name
  'session.archived', // name
  'session.restored', // name
  'session.deleted', // name
  'input.queued', // name, inputId, length, priority
  'input.sent', // name, inputId, length
  'input.cancelled', // name, count
  'input.failed', // name, inputId, reason
  // The session of the next four is the one that gets the message.
  'message.sent', // messageId, from, fromId, name, length, delivery, replyTo, late
  'message.delivered', // messageId, name, problem (null if the agent has it)
  'message.unanswered', // messageId, name, problem
  'message.received', // name, count
  'message.looped', // name, to, toId
  'message.released', // name
  'store.set', // key, length
  'store.deleted', // key
  'chat.updated', // name, model, thinking, budget
  'chat.aborted', // name
  'chat.retried', // name
  'chat.unqueued', // name
  'chat.compacted', // name
  'chat.moved', // name, turnId
  'chat.forked', // name, from, turnId
  'chat.turn_ended', // name, turnId, status
  'approval.requested', // name, approvalId, kind
  'approval.decided', // name, approvalId, kind, tool, decision
  // Each of a webhook also has webhookId and name.
  'webhook.created', // host
  'webhook.updated', // fields, enabled
  'webhook.rotated',
  'webhook.tested', // problem (null if it arrived)
  'webhook.redelivered', // type, problem
  'webhook.failing', // problem
  'webhook.recovered',
  'webhook.deleted',
  // Each of a messenger also has channel and title.
  'channel.saved', // bot
  'channel.deleted',
  'channel.code_created',
  'channel.paired', // sender
  'channel.unpaired', // sender
  'channel.moved', // group (null for the direct chat)
  'channel.tested',
  'channel.failing', // problem
  'channel.recovered',
  'channel.unreachable', // sender, problem
  'channel.reached', // sender
  'provider.saved', // provider
  'provider.deleted', // provider
  'provider.defaults_changed', // model, thinking
  'kit.saved', // kind: skill | prompt | mcpServer, items
  'kit.deleted', // kind, items
  'kit.switched', // kind, which may be tool; items, enabled, and the project's name if it is for one
  'kit.imported', // items
  // Each of a task also has taskId, title, status, stage and, if it has one, problem.
  'task.created',
  'task.changed', // previous: the status before
  'task.updated', // fields
  'task.followed_up', // length
  'task.retried',
  'task.rechecked',
  'task.cancelled',
  'task.approved', // commit
  'task.overridden', // commit, reason, gates
  'task.plan_approved', // turn
  'task.issue_read', // url, continued
  'task.deleted',
  'queue.changed', // paused, concurrency
  'server.stopped_all',
  'queue.resumed',
  'queue.settings_changed', // name, settings
  // Each of a plan also has planId and name.
  'plan.imported', // added, updated, dropped
  'plan.round_started', // round, tasks
  'plan.halted', // afterRound, if it halted by itself
  'plan.resumed',
  'plan.accepted', // accepted, cancelled
  'plan.deleted',
  // Each of a schedule also has scheduleId and title.
  'schedule.saved', // cron, timeZone, enabled
  'schedule.skipped', // reason, failed
  'schedule.deleted',
  // Each of a standing agent also has standingId and name.
  'standing.created', // draft or initiative
  'standing.finished', // initiative
  'standing.cloned', // remote, initiative
  'standing.updated', // fields, initiative
  'standing.file_saved', // file
  'standing.remembered', // file
  'standing.edited', // files that were changed outside Drover
  'standing.remote_set', // remote
  'standing.synced',
  'standing.sync_failed', // problem
  'standing.archived',
  'standing.restored',
  'standing.deleted',
  // Each of a pod also has pod: its name. Those of a model also have model: its name there.
  'pod.created', // ssh
  'pod.updated', // changed: the names of the settings
  'pod.deleted',
  'pod.trusted', // fingerprint
  'pod.setup_started',
  'pod.setup_ended', // problem, if it failed
  'pod.reach_changed', // problem, or null once it answers again; models: how many are live
  'pod.model_started', // source, gpus
  'pod.model_ready',
  'pod.model_failed', // problem
  'pod.model_stopped',
  'pod.cleared', // models
  // Each of a node also has nodeId and name.
  'node.joined',
  'node.online',
  'node.offline',
  'node.stopped',
  'node.updated', // labels, slots, draining
  'node.removed',
  'project.copy_added', // name, node, remote
  'project.copy_removed', // name, node
  'backup.created', // name, bytes, pruned: names, of: a team or user, encrypted, scheduled
  'backup.failed', // problem
  'backup.uploaded', // name
  'backup.imported', // name, rows: by table
  'backup.deleted', // name
  'backup.settings_changed', // those that changed, and encrypted in place of the passphrase

  // Each of an extension also has extension: its name. What one emits itself is ext.NAME.TYPE.
  'extension.installed', // version
  'extension.updated', // version
  'extension.reloaded',
  'extension.enabled',
  'extension.disabled',
  'extension.removed',
  'extension.action_run', // action, ok
  'extension.vetoed', // action, reason
  'extension.failed', // problem
] as const;
export type EventType = (typeof EVENT_TYPES)[number];
