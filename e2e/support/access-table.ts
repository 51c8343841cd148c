// Who may do what to someone else's project. Every action and socket event needs a row here: server/access.test.ts.
// It is written apart from the declarations, so that a slip in one of them shows.

/**
 * After a stranger, the owner's revoked API key and a disabled user's login, who get 401 for all that is not public:
 * - viewer: has that role, and the project is shared with them to work in.
 * - guest: a member with whom it is shared to view.
 * - typist: a member with whom one session is shared to type in.
 * - outsider: a member of another team than the one that it is shared with.
 * - token: that of a session in another project of the same owner.
 */
export const SUBJECTS = ['viewer', 'guest', 'typist', 'outsider', 'token'] as const;

/** `in` is let in. `none` is let in, and finds nothing of the project. `-` is not tried, since it would end the login. */
const ROWS: Record<string, string> = {
  public: `system.health system.openapi auth.status auth.setup auth.login auth.redeemCode auth.recover
    invitations.check invitations.accept keys.check channels.verifyWebhook channels.receiveWebhook`,

  // The server.
  '403 403 403 403 403': `auth.resetPassword users.list users.create users.update users.loss users.delete teams.list teams.create
    teams.update teams.loss teams.delete invitations.list invitations.create invitations.revoke
    backups.list backups.create backups.download backups.upload backups.verify backups.import backups.delete
    backups.getSettings backups.updateSettings
    admin.overview admin.sessions admin.kill admin.trend admin.alerts admin.stopAll admin.resume admin.metrics
    nodes.update nodes.remove quotas.list quotas.set audit.list audit.export audit.getRetention audit.setRetention
    pods.list pods.get pods.create pods.update pods.delete pods.fingerprint pods.trust pods.setUp pods.setupLog
    pods.check pods.presets pods.start pods.stop pods.clear pods.log pods.test
    channels.telegram channels.slack channels.whatsapp channels.slackManifest channels.delete
    providers.save providers.delete providers.test providers.discover extensions.list extensions.install
    extensions.update extensions.reload extensions.enable extensions.disable extensions.remove extensions.log`,
  'none none none none none': `nodes.list agents.list providers.list providers.models providers.status providers.defaults
    queue.get schedules.preview extensions.actions extensions.run`,

  // One's own account.
  'none none none none 403': `system.status auth.me devices.list devices.revoke devices.createCode push.key
    push.subscribe push.unsubscribe push.test providers.setDefaults inbox.list inbox.markSeen inbox.dismiss
    preferences.get preferences.update kit.export skills.list skills.get skills.readFile prompts.list prompts.get
    tools.list mcpServers.list mcpServers.export keys.list keys.create quotas.mine channels.list`,
  '404 404 404 404 403': `keys.rotate keys.suspend keys.resume keys.revoke channels.pair channels.unpair channels.test`,
  '- - - - 403': `auth.logout auth.changePassword auth.createRecoveryKey`,
  '403 none none none 403': `projects.create folders.list shares.candidates queue.update kit.switch kit.install
    kit.upload kit.delete kit.restore kit.listImportable kit.import kit.dismissOffer prompts.save mcpServers.save
    mcpServers.check mcpServers.paste webhooks.list webhooks.create webhooks.update webhooks.delete webhooks.rotate
    webhooks.test webhooks.deliveries webhooks.redeliver`,

  // Lists.
  'in in none none none': `projects.list workspaces.list messages.list chats.search usage.summary usage.choices
    usage.export services.listActive ports.list tasks.list tasks.board plans.list schedules.list standing.list`,
  'in in in none none': `sessions.list sessions.vitals approvals.list events.list events.stream`,

  // Reading.
  'in in in 404 404': `sessions.get sessions.screen sessions.log shares.presence driving.read driving.wait inputs.list
    chats.get chats.messages chats.turns chats.stream chats.export chats.attachment terminal:attach chat:follow`,
  'in in 404 404 404': `projects.get workspaces.get workspaces.summary workspaces.listImportable workspaces.loss
    workspaces.log variables.list messages.get store.list store.get services.list services.log services.setup
    addresses.list files.list files.find files.search files.read files.existing files.download files.image
    changes.list changes.diff changes.content comments.list checkpoints.list git.log git.branches git.remotes
    copies.list tasks.get tasks.history tasks.log races.get queue.getSettings plans.get plans.export
    standing.get standing.files standing.history standing.change`,

  // Typing.
  '403 403 in 404 404': `sessions.input sessions.prompt sessions.attachFile driving.send inputs.cancel chats.abort
    chats.retry chats.unqueue`,
  '403 403 in 404 403': `approvals.decide`,
  '403 403 in 409 409': `terminal:input`,

  // Managing a session.
  '403 403 403 404 404': `sessions.update sessions.kill sessions.restart sessions.resume sessions.archive
    sessions.restore sessions.delete messages.send messages.ask chats.update chats.compact chats.move chats.fork`,
  '403 403 403 404 403': `messages.release messages.receive`,
  '403 404 404 404 404': `driving.broadcast driving.killTagged`,

  // Working in a project.
  '403 403 404 404 404': `workspaces.setBase workspaces.create workspaces.import workspaces.retry workspaces.archive
    workspaces.restore workspaces.prune changes.markViewed changes.stage changes.unstage changes.discard
    comments.create comments.update comments.delete comments.send checkpoints.rollBack checkpoints.undo git.commit
    git.switchBranch git.fetch git.pull git.update git.handOverConflict addresses.save addresses.delete files.save
    files.create files.rename files.delete files.restore files.upload sessions.create messages.reply store.set
    store.delete services.start services.stop services.restart services.startAll services.stopAll
    services.restartAll services.override services.exec ports.move ports.preview tasks.create tasks.update
    tasks.followUp tasks.retry tasks.recheck tasks.cancel tasks.delete races.create races.followUp issues.queue
    plans.import plans.draft plans.halt plans.resume plans.delete schedules.run standing.talk standing.remember`,

  // What takes a person, or the owner.
  '403 403 404 404 403': `workspaces.delete git.deleteBranch git.addRemote git.removeRemote git.push git.merge
    git.openPullRequest schedules.create schedules.update schedules.delete services.saveSetup variables.set
    variables.delete variables.import tasks.approve tasks.override tasks.approvePlan plans.accept projects.rename
    copies.add copies.remove
    projects.trust projects.setPolicy projects.remove shares.list shares.set shares.remove queue.updateSettings
    standing.create standing.update standing.finish standing.clone standing.saveFile standing.setRemote standing.sync
    standing.archive standing.restore standing.delete`,

  // These are never answered, and reach only what the socket has attached to.
  silent: `terminal:resize terminal:ack terminal:detach chat:unfollow probe`,
};

export const EXPECTED: [name: string, outcomes: string[]][] = Object.entries(ROWS).flatMap(
  ([outcomes, names]) => names.split(/\s+/).map((name): [string, string[]] => [name, outcomes.split(' ')]),
);
