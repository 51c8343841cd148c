// Starts the server. This is the only place that wires things together.
import { rmSync } from 'node:fs';
import { createDoor } from './edges/door';
import { createHttpHandler, startHttp } from './edges/http';
import { createPreviewProxy } from './edges/preview';
import { attachGateway } from './edges/socket';
import { createAdmin } from './features/admin';
import { createAgents } from './features/agents';
import { createBackups, snapshotBeforeUpgrade } from './features/backups';
import { createAudit } from './features/audit';
import { createChannels } from './features/channels';
import { createChats } from './features/chats';
import { createCheckpoints } from './features/checkpoints';
import { createCopies } from './features/copies';
import { createDriving } from './features/driving';
import { createEvents } from './features/events';
import { createExtensions } from './features/extensions';
import { createFiles } from './features/files';
import { createGitActions } from './features/git';
import { createInbox } from './features/inbox';
import { createIssues } from './features/issues';
import { createKeys } from './features/keys';
import { createKits } from './features/kit';
import { afterMessage, createMessages } from './features/messages';
import { createNodes, passingOn } from './features/nodes';
import { createPeople } from './features/people';
import { createPlans, readDraft } from './features/plans';
import { createPods } from './features/pods';
import { createPorts } from './features/ports';
import { createProjects } from './features/projects';
import { createProviders } from './features/providers';
import { createPush } from './features/push';
import { createQuotas } from './features/quotas';
import { createReview } from './features/review';
import { createSchedules } from './features/schedules';
import { createServices } from './features/services';
import { createLaunchPlanner, createSessions } from './features/sessions';
import { createShares } from './features/shares';
import { createStanding } from './features/standing';
import { createStore } from './features/store';
import { createSystem } from './features/system';
import { createTasks } from './features/tasks';
import { createUsage } from './features/usage';
import { createUsers } from './features/users';
import { createVariables } from './features/variables';
import { createWebhooks } from './features/webhooks';
import { createWorkspaces } from './features/workspaces';
import { createWorktrees } from './features/worktrees';
import type { Platform } from './platform';
import { createActionRunner, type RunAction } from './platform/actions';
import { createBoss } from './platform/boss';
import { Cluster } from './platform/cluster';
import { type Config, createDataFolder, type ServerJson } from './platform/config';
import { startDatabase } from './platform/database';
import { explain } from './platform/errors';
import { EventLog } from './platform/events';
import { writePrivateFile } from './platform/files';
import { createGit } from './platform/git';
import { HostClient } from './platform/host-client';
import { claimDataFolder, type RunningServer } from './platform/instance';
import { createSandboxes } from './platform/isolation/sandboxes';
import { LoginEnv } from './platform/login-env';
import { createNetwork } from './platform/network';
import { requireNotRestoring } from './platform/restoring';
import { loadSecret } from './platform/secrets';
import { createTurns } from './platform/turns';

export function startServer(config: Config): Promise<RunningServer> {
  return start(config).catch((error: unknown) => Promise.reject(explain(error)));
}

async function start(config: Config): Promise<RunningServer> {
  const { paths } = config;
  requireNotRestoring(paths);
  createDataFolder(paths);
  await claimDataFolder(paths);
  const network = await createNetwork(config);
  const door = createDoor(config, network);
  const { server, url, port, serve } = await startHttp(config, network, door);

  const stopping = new AbortController();
  const loginEnv = new LoginEnv(config.inheritedEnv);
  const database = await startDatabase(config, () => snapshotBeforeUpgrade(config));
  const sandboxes = createSandboxes(config, database.db, loginEnv);
  const events = new EventLog(database.db);
  const ownKeys = await loadSecret(paths.secret);
  const cluster = await Cluster.join({ config, database, events, ownKeys, stopping: stopping.signal });
  const platform: Platform = {
    config,
    url,
    port,
    network,
    loginEnv,
    db: database.db,
    events,
    cluster,
    boss: createBoss(database, stopping.signal),
    progress: cluster.topic('progress'),
    host: new HostClient(paths),
    git: createGit(loginEnv, sandboxes),
    sandboxes,
    deriveKey: cluster.deriveKey,
    stopping: stopping.signal,
  };

  const { witness, ...audit } = createAudit(platform);
  const users = createUsers(platform);
  const extensions = createExtensions(platform, (...call) => run(...call));
  const agents = createAgents(platform, extensions.agents);
  const workspaces = createWorkspaces(platform);
  const checkpoints = createCheckpoints(platform, workspaces);
  const variables = createVariables(platform, { workspaces, agents });
  const ports = createPorts(platform, workspaces, createPreviewProxy(platform, door, users));
  const services = createServices(platform, { workspaces, ports, variables, tokens: users.tokens });
  const pods = createPods(platform);
  const providers = createProviders(platform, agents, pods.lender);
  const kits = createKits(platform);
  const plan = createLaunchPlanner(platform, { agents, services, workspaces, tokens: users.tokens });
  const forSessions = { agents, workspaces, inTurn: createTurns() };
  const chats = createChats(platform, {
    ...forSessions,
    providers,
    kits,
    checkpoints,
    planLaunch: plan,
    briefingOf: (id, isTask) => standing.briefingOf(id, isTask),
  });
  const sessions = createSessions(platform, {
    ...forSessions,
    plan,
    services,
    chats: chats.runner,
    beforeAgentStarts: checkpoints.beforeAgentStarts,
  });
  const driving = createDriving(platform, { sessions, chats, afterMessage, run: (...call) => run(...call) });
  const messages = createMessages(platform, { queue: driving.queue, chats: chats.runner });
  const worktrees = createWorktrees(platform, { workspaces, sessions, services });
  const copies = createCopies(platform, workspaces);
  const tasks = createTasks(platform, {
    ...{ agents, workspaces, sessions, copies },
    chats: chats.runner,
    worktrees: worktrees.managed,
    readDraft,
  });
  const plans = createPlans(platform, tasks);
  const schedules = createSchedules(platform, tasks);
  const standing = createStanding(platform, {
    agents,
    sessions,
    reapplyPolicy: chats.applyPolicy,
    run: (...call) => run(...call),
  });
  const projects = createProjects(platform, { sessions, services, chats });
  const { presence, ...shares } = createShares(platform);
  const backups = createBackups(platform);
  const push = createPush(platform);
  const channels = createChannels(platform, { witness, run: (...call) => run(...call) });
  const inbox = createInbox(platform, push, channels.tell);
  const webhooks = createWebhooks(platform);
  const { monitor, ...system } = createSystem(platform, database.revive, extensions.actions);
  const runUnseen = createActionRunner(
    {
      ...system.handlers,
      ...createAdmin(platform, { sessions, services, tasks }).handlers,
      ...createNodes(platform, { tasks }).handlers,
      ...copies.handlers,
      ...users.handlers,
      ...createKeys(platform, users.tokens).handlers,
      ...createQuotas(platform).handlers,
      ...audit.handlers,
      ...agents.handlers,
      ...workspaces.handlers,
      ...sessions.handlers,
      ...chats.handlers,
      ...driving.handlers,
      ...messages.handlers,
      ...createStore(platform).handlers,
      ...providers.handlers,
      ...pods.handlers,
      ...kits.handlers,
      ...createUsage(platform).handlers,
      ...services.handlers,
      ...ports.handlers,
      ...variables.handlers,
      ...checkpoints.handlers,
      ...backups.handlers,
      ...push.handlers,
      ...inbox.handlers,
      ...channels.handlers,
      ...worktrees.handlers,
      ...tasks.handlers,
      ...schedules.handlers,
      ...standing.handlers,
      ...plans.handlers,
      ...createIssues(platform, { tasks, variables }).handlers,
      ...createReview(platform, { workspaces, sessions, checkpoints }).handlers,
      ...createGitActions(platform, workspaces, sessions, copies).handlers,
      ...projects.handlers,
      ...shares.handlers,
      ...createPeople(platform, { users, projects, sessions }).handlers,
      ...createFiles(platform, workspaces).handlers,
      ...createEvents(platform).handlers,
      ...webhooks.handlers,
      ...extensions.handlers,
    },
    platform.events,
    extensions.veto,
  );
  const run: RunAction = witness.around(passingOn(platform, runUnseen));
  // First, since a session that waited for a server may be of an extension's agent.
  await extensions.load();

  const [handler, setupCode] = await Promise.all([
    createHttpHandler({
      run,
      witness,
      users,
      monitor,
      server,
      dev: config.dev,
      isPreview: ports.previews.isOpen,
    }),
    users.prepare(),
    // So that the first answer already knows what happened while no server ran.
    platform.host
      .connect()
      .then(sessions.settled)
      .then(chats.settled)
      .then(services.settled)
      .then(inbox.start),
    ports.previews.syncAll(),
    webhooks.start(),
  ]);
  await writePrivateFile(paths.cliToken, users.tokens.local);
  await writePrivateFile(paths.serverJson, JSON.stringify({ pid: process.pid, url } satisfies ServerJson));
  const gateway = attachGateway(server, platform, {
    door,
    witness,
    users,
    sessions,
    chats,
    inbox,
    monitor,
    presence,
  });
  serve(handler);
  cluster.open();
  backups.start();
  for (const feature of [driving.queue, messages, tasks, plans, schedules, standing, channels, extensions])
    feature.start();

  return {
    url,
    setupUrl: setupCode && `${url}/setup?code=${setupCode}`,
    origins: network.origins(port),
    fingerprint: network.authority?.fingerprint,
    async stop() {
      stopping.abort();
      rmSync(paths.serverJson, { force: true });
      server.close();
      // The transports only: a client that is told goodbye would not come back.
      gateway.engine.close();
      server.closeAllConnections();
      await extensions.stop();
      await channels.stopped();
      platform.host.close();
      await audit.close();
      await cluster.leave();
      await database.close();
    },
  };
}
