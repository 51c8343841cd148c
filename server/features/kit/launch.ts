// What a project's chats get. It is asked on every prompt, so it mostly reads rows, and always in one order.
import { join } from 'node:path';
import { eq } from 'drizzle-orm';
import { type KitRow, projects } from '@/db/schema';
import { promptName } from '@/lib/contracts/kit';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { notFound } from '../../platform/access';
import type { Kit, McpServer } from '../../platform/host-client';
import { fillTemplate } from './formats/fill';
import { summaryOf } from './formats/prompt';
import { SKILL_FILE } from './formats/skill';
import type { Parts } from './parts';
import { readItems, readSwitches, type Switches } from './store';
import { agentNames } from './tools';

const COMMAND = new RegExp(`^/(\\S{1,${LIMITS.kitNameChars}})(?:\\s|$)`);

export interface ForChats {
  /** What is switched on for the project, with secrets in the clear. */
  forLaunch(projectId: string): Promise<Kit>;
  /** The prompt templates that are switched on for the project. */
  templates(projectId: string): Promise<{ name: string; description: string }[]>;
  /** Fills in the template that a message such as `/review src` names. Any other text comes back as it is. */
  expand(projectId: string, text: string): Promise<string>;
}

function disabledTools({ toolsOff }: Switches, servers: KitRow<'mcpServer'>[]): string[] {
  return toolsOff.flatMap((name) => {
    const [serverName, tool] = name.split(/\/(.*)/s);
    if (tool === undefined) return name;
    const server = servers.find((row) => row.name === serverName);
    return server
      ? agentNames(
          server.name,
          tool,
          server.details.tools.map((one) => one.name),
        )
      : [];
  });
}

export function forChats({ db, shelf, bringSkill, secrets, loginEnv, cluster }: Parts): ForChats {
  async function kitOf(
    projectId: string,
  ): Promise<{ ownerId: string; switches: Switches; isOn: (row: KitRow) => boolean }> {
    const [project] = await db
      .select({ ownerId: projects.ownerId })
      .from(projects)
      .where(eq(projects.id, projectId));
    if (!project) throw notFound('project', projectId);
    const switches = await readSwitches(db, project.ownerId, projectId);
    return { ...project, switches, isOn: ({ kind, name }) => switches.of(kind, name).enabled };
  }

  /** The list of skills tells of one that cannot be had. A later prompt gets it once its node is back. */
  async function obtainable(skills: KitRow<'skill'>[]): Promise<KitRow<'skill'>[]> {
    if (cluster.isAlone) return skills;
    const areHere = await Promise.all(skills.map(bringSkill));
    return skills.filter((_, at) => areHere[at]);
  }

  return {
    async forLaunch(projectId) {
      const { ownerId, switches, isOn } = await kitOf(projectId);
      const [skills, allServers, env] = await Promise.all([
        readItems(db, ownerId, 'skill'),
        readItems(db, ownerId, 'mcpServer'),
        loginEnv.get(),
      ]);
      const servers = allServers.filter(isOn);
      const usable = (row: KitRow<'mcpServer'>): McpServer[] => {
        const opened = secrets.open(row, env);
        // Its row in the list says why. One broken server must not stop every chat.
        return opened instanceof DroverError ? [] : [opened.server];
      };
      return {
        skills: await Promise.all(
          (await obtainable(skills.filter(isOn))).map(async (row) => ({
            name: row.name,
            description: row.description,
            path: join(await shelf.lend(row), SKILL_FILE),
          })),
        ),
        mcpServers: servers.flatMap(usable),
        disabledTools: disabledTools(switches, servers),
      };
    },

    async templates(projectId) {
      const { ownerId, isOn } = await kitOf(projectId);
      return (await readItems(db, ownerId, 'prompt'))
        .filter(isOn)
        .map(({ name, description, content }) => ({ name, description: description || summaryOf(content) }));
    },

    async expand(projectId, text) {
      const [command = '', typed] = COMMAND.exec(text) ?? [];
      const name = promptName.safeParse(typed).data;
      if (!name) return text;
      const { ownerId, isOn } = await kitOf(projectId);
      const [template] = (await readItems(db, ownerId, 'prompt', name)).filter(isOn);
      return template ? fillTemplate(template.content, text.slice(command.length)) : text;
    },
  };
}
