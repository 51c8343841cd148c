// Works out what the host needs to run a chat.
import { dirname, join } from 'node:path';
import { and, eq } from 'drizzle-orm';
import { onlyRow } from '@/db/connection';
import { projects, type SessionRow, sessions } from '@/db/schema';
import type { ApprovalPolicy } from '@/lib/contracts/projects';
import { THINKING_LEVELS } from '@/lib/known-providers';
import type { Platform } from '../../platform';
import { type Briefing, type ChatPlan, extendPi, type Launch } from '../../platform/host-client';
import { mkdir, writeFile } from '../../platform/isolation/disk';
import type { Agents } from '../agents';
import type { Kits } from '../kit';
import type { Providers } from '../providers';
import {
  droverServer,
  type PlanLaunch,
  programDirOf,
  toolFilesOf,
  withDroverTools,
  writeToolFiles,
} from '../sessions';
import type { Place } from '../workspaces';
import { budgetOf, type Found, spentBy } from './store';

export interface PlannerParts {
  agents: Agents;
  providers: Providers;
  kits: Kits;
  planLaunch: PlanLaunch;
  briefingOf(standingId: string, isTask: boolean): Promise<Briefing>;
}

export interface Planner {
  plan(found: Found, place: Place): Promise<ChatPlan>;
  lendProviders(session: SessionRow, launch: Launch): Promise<Launch>;
}

export const policyOf = (session: SessionRow, ofProject: ApprovalPolicy): ApprovalPolicy =>
  session.skipPermissions ? 'never' : (session.approvalPolicy ?? ofProject);

export function createPlanner({ db, config, host }: Platform, parts: PlannerParts): Planner {
  const { agents, providers, kits, planLaunch } = parts;

  /** A fork begins from another chat's record. The agent has named it, so it counts only within the workspace. */
  async function inherited({ session, chat }: Found): Promise<string[]> {
    const [id = session.id] = chat.anchor?.conversationId.split('/') ?? [];
    if (session.sandbox === 'off' || id === session.id) return [];
    const isNear = await db.$count(
      sessions,
      and(eq(sessions.id, id), eq(sessions.workspaceId, session.workspaceId)),
    );
    return isNear ? [join(programDirOf(config, id), 'pi')] : [];
  }

  return {
    async plan({ session, chat }, place) {
      const { chatProtocol: protocol = 'acp', chatAskModes = [] } = await agents.definition(
        session.agent ?? '',
      );
      const usersKit = await kits.forLaunch(session.projectId);
      const reads = [
        ...usersKit.skills.map(({ path }) => dirname(path)),
        ...(await inherited({ session, chat })),
      ];
      const [{ launch }, spent, project, models] = await Promise.all([
        planLaunch({ ...session, reads }, place, false),
        spentBy(db, session.id),
        db.select().from(projects).where(eq(projects.id, session.projectId)).then(onlyRow),
        protocol === 'pi' ? providers.forLaunch(session.createdBy ?? session.ownerId, session) : undefined,
      ]);
      const files = session.droverTools ? toolFilesOf(config.paths, session.id) : undefined;
      if (files) await writeToolFiles(files, launch, session.standingId);
      if (session.standingId) await host.requireBriefings();
      const briefing = session.standingId
        ? await parts.briefingOf(session.standingId, session.taskId !== null)
        : undefined;
      const kit = files ? withDroverTools(usersKit, files) : usersKit;
      return {
        sessionId: session.id,
        launch: {
          ...{ ...kit, protocol, argv: launch.argv, cwd: launch.cwd, env: launch.env },
          ...(launch.through && { through: launch.through, dir: programDirOf(config, session.id) }),
          trusted: project.trusted,
          model: session.model ?? models?.model ?? null,
          thinking: chat.thinking ?? models?.thinking ?? null,
          providers: models?.providers ?? [],
          askModes: chatAskModes,
        },
        policy: policyOf(session, project.approvalPolicy),
        briefing,
        idleMs: config.chatIdleMs,
        from: { turnId: chat.lastTurnId, anchor: chat.anchor, fork: chat.forking },
        ...{ lastOrder: chat.lastOrder, spent, budget: budgetOf(chat) },
      };
    },

    async lendProviders(session, launch) {
      if (!session.agent || (await agents.definition(session.agent)).chatProtocol !== 'pi') return launch;
      const {
        providers: own,
        model,
        thinking,
      } = await providers.forLaunch(session.createdBy ?? session.ownerId, session);
      const mcpServers = session.droverTools ? [droverServer(toolFilesOf(config.paths, session.id))] : [];
      if (own.length + mcpServers.length === 0 && !model && !thinking) return launch;
      const setup = { providers: own, mcpServers, isChat: false };
      const { args, env, file } = extendPi(programDirOf(config, session.id), setup);
      await mkdir(dirname(file.path), { recursive: true, mode: 0o700 });
      await writeFile(file.path, file.text, { flag: 'wx', mode: 0o600 });
      if (model && !session.model) args.push('--model', model);
      // pi also takes a level as part of the model, as in provider/id:high.
      const hasLevel = THINKING_LEVELS.some((level) => session.model?.endsWith(`:${level}`));
      if (thinking && !hasLevel) args.push('--thinking', thinking);
      return { ...launch, argv: [...launch.argv, ...args], env: { ...launch.env, ...env } };
    },
  };
}
