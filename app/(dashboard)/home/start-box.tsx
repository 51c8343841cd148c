// The one box that starts work: an agent with a prompt, a shell, or any command.
import { useMutation } from '@tanstack/react-query';
import { Bot, Folder, SquareTerminal } from 'lucide-react';
import type { KeyboardEvent, ReactNode } from 'react';
import { isTouch } from '@/app/client/device';
import { useIsOffline, useNameOnMachine } from '@/app/client/machines';
import { useCan } from '@/app/client/permissions';
import { useAgents, useWorkspaces } from '@/app/client/queries';
import { Button } from '@/app/ui/button';
import { classes } from '@/app/ui/classes';
import { Select } from '@/app/ui/fields';
import { ErrorNote } from '@/app/ui/states';
import type { Agent } from '@/lib/contracts/agents';
import type { Project } from '@/lib/contracts/projects';
import type { Workspace } from '@/lib/contracts/workspaces';
import { OfflineNote } from '../machines/offline';
import { askForModel } from '../providers/ask-for-model';
import { SandboxNote } from '../sessions/sandbox';
import { useOpenSession } from '../sessions/session-link';
import { startSession } from '../sessions/start-session';
import { ConfigProblem, MissingAgent } from '../settings/agent-notes';
import { parseCommandLine } from './command-line';
import {
  canSkipPermissions,
  choosePlace,
  COMMAND,
  isInstalledFor,
  kindFor,
  SHELL,
  START_BOX_ID,
  takeOwedFocus,
  takesDroverTools,
  useDraft,
} from './draft';
import { ModelChoice } from './model-choice';
import { KindChoice, RareOptions } from './options';
import { type Place, PlaceNote, PlaceOptions, usePlace } from './place';
import { startInNewWorkspace, type Work } from './start-work';

function whatToRun(program: string, agent: Agent | undefined): Work {
  const { prompt, commandLine, kind, models, unsupervised, directing } = useDraft.getState();
  if (!agent) return program === COMMAND ? { command: parseCommandLine(commandLine) } : {};
  return {
    agent: agent.id,
    kind: kindFor(agent, kind),
    prompt: prompt.trim() || undefined,
    model: (agent.takesModel && models[agent.id]?.trim()) || undefined,
    skipPermissions: canSkipPermissions(agent, kindFor(agent, kind)) && unsupervised.includes(agent.id),
    droverTools: takesDroverTools(agent, kindFor(agent, kind)) && directing.includes(agent.id),
  };
}

function chosenProgram(remembered: string | null, agents: Agent[]): string {
  const known = [SHELL, COMMAND, ...agents.map(({ id }) => id)];
  if (remembered && known.includes(remembered)) return remembered;
  return agents.find(({ installed }) => installed)?.id ?? SHELL;
}

function placeholderFor(program: string, agent: Agent | undefined): string {
  if (agent) return `What should ${agent.name} do?`;
  return program === COMMAND ? 'npm run dev' : 'Opens your shell.';
}

interface StartBoxProps {
  projects: Project[];
  /** A project's page passes only that one, and needs no choice. */
  isOneProject?: boolean;
  /** A workspace's page leaves no choice of place. */
  workspace?: Workspace;
}

export function StartBox({ projects: given, isOneProject, workspace }: StartBoxProps): ReactNode {
  const can = useCan();
  const projects = given.filter(({ id }) => can('sessions:write', id));
  const nameOnMachine = useNameOnMachine();
  const workspaces = useWorkspaces();
  const draft = useDraft();
  const openSession = useOpenSession();
  const project = projects.find(({ id }) => id === draft.projectId) ?? projects[0];
  // A task's workspace may be in a copy, on another machine than its project.
  const placed = workspace ?? workspaces.data?.find(({ id }) => id === draft.places[project?.id ?? '']);
  const nodeId = (placed ?? project)?.nodeId;
  const isOffline = useIsOffline(nodeId);
  const agentList = useAgents(nodeId);
  const agents = agentList.data?.items ?? [];
  const program = chosenProgram(draft.program, agents);
  const agent = agents.find(({ id }) => id === program);
  const field = program === COMMAND ? 'commandLine' : 'prompt';
  const chosen = usePlace(project, agent !== undefined);
  const place = chosen && workspace ? { ...chosen, workspace } : chosen;

  const start = useMutation({
    mutationFn: async (wish: Place & { stay: boolean; hasAsked?: boolean }): Promise<void> => {
      const { main, workspace: existing, base, stay, hasAsked } = wish;
      // With no prompt there is nothing to fail, and pi's own /login is at hand.
      const mayAsk = !hasAsked && program === 'pi' && draft.prompt.trim() !== '' && can('server:admin');
      if (mayAsk && (await askForModel(() => start.mutate({ ...wish, hasAsked: true })))) return;
      const sent = useDraft.getState()[field];
      const work = { ...whatToRun(program, agent), sandbox: useDraft.getState().sandbox };
      const session = await (existing
        ? startSession({ ...work, workspaceId: existing.id })
        : startInNewWorkspace(main.projectId, base, work));
      // Working in the project's folder is a habit; any other choice was for this piece of work.
      if (!workspace && !stay && !existing?.isMain) choosePlace(main.projectId, undefined);
      // Text typed while the session was starting is the next prompt, so it stays.
      if (program !== SHELL && useDraft.getState()[field] === sent) useDraft.setState({ [field]: '' });
      if (!stay) openSession(session.id);
    },
  });
  const kind = agent ? kindFor(agent, draft.kind) : 'terminal';
  const isMissing = agent !== undefined && !isInstalledFor(agent, kind) && !isOffline;
  const ready = !agentList.isPending && !isMissing && !isOffline && place !== undefined;

  function submit(stay: boolean): void {
    if (ready && !start.isPending) start.mutate({ ...place, stay });
  }

  function onKeyDown(event: KeyboardEvent): void {
    // A phone's keyboard has no Shift+Enter, so there Enter is always a new line.
    if (event.key !== 'Enter' || event.shiftKey || event.nativeEvent.isComposing || isTouch()) return;
    event.preventDefault();
    submit(event.ctrlKey || event.metaKey);
  }

  if (projects.length === 0) return null;
  const takesText = program !== SHELL || agentList.isPending;
  return (
    <form
      aria-label="Start work"
      className="grid grid-cols-1 gap-2"
      onSubmit={(event) => {
        event.preventDefault();
        submit(false);
      }}
    >
      <div className="rounded-xl border border-line-strong bg-raised shadow-card transition-colors has-[textarea:focus]:border-accent-ink/60">
        <textarea
          id={START_BOX_ID}
          aria-label={program === COMMAND ? 'Command' : 'Prompt'}
          ref={takeOwedFocus}
          autoFocus={!isTouch() && !workspace}
          readOnly={!takesText}
          spellCheck={program !== COMMAND}
          autoCapitalize={program === COMMAND ? 'off' : undefined}
          placeholder={agentList.isPending ? '' : placeholderFor(program, agent)}
          value={takesText ? draft[field] : ''}
          onChange={(event) => useDraft.setState({ [field]: event.target.value })}
          onKeyDown={onKeyDown}
          className={classes(
            'block field-sizing-content max-h-72 min-h-16 w-full resize-none px-3.5 pt-3 text-[14px] leading-6 outline-none',
            program === COMMAND && 'font-mono',
          )}
        />
        <div className="flex flex-wrap items-center gap-2 p-2.5">
          <Select
            label="Agent"
            icon={agent ? Bot : SquareTerminal}
            value={program}
            disabled={agentList.isPending}
            onChange={(value) => {
              useDraft.setState({ program: value });
              start.reset();
            }}
            className={classes(
              'max-md:flex-1',
              workspace && agent && !agent.chat ? 'max-md:basis-full' : 'max-md:basis-2/5',
            )}
          >
            <optgroup label="Agents">
              {agents.map(({ id, name, installed, chat }) => (
                <option key={id} value={id}>
                  {installed || chat?.installed ? name : `${name} (not installed)`}
                </option>
              ))}
            </optgroup>
            <optgroup label="Terminal">
              <option value={SHELL}>Shell</option>
              <option value={COMMAND}>Command</option>
            </optgroup>
          </Select>
          {agent?.chat && <KindChoice kind={kind} />}
          {!workspace && !isOneProject && (
            <Select
              label="Project"
              icon={Folder}
              value={project?.id}
              onChange={(projectId) => useDraft.setState({ projectId })}
              className="max-md:flex-1 max-md:basis-1/3 md:max-w-56"
            >
              {projects.map(({ id, ...one }) => (
                <option key={id} value={id}>
                  {nameOnMachine(one)}
                </option>
              ))}
            </Select>
          )}
          {!workspace && place && <PlaceOptions place={place} />}
          {agent?.takesModel && <ModelChoice agent={agent} />}
          <RareOptions agent={agent} kind={kind}>
            <Button
              type="submit"
              variant="primary"
              busy={start.isPending}
              disabled={!ready}
              className="min-w-20 grow"
            >
              Start
            </Button>
          </RareOptions>
        </div>
      </div>
      {!workspace && place && <PlaceNote place={place} isAgent={agent !== undefined} />}
      <SandboxNote sandbox={draft.sandbox} isAgent={agent !== undefined} />
      {isMissing && <MissingAgent agent={agent} forChat={kind === 'chat'} nodeId={nodeId} />}
      <OfflineNote nodeId={nodeId}>Nothing can start there until it returns.</OfflineNote>
      {agentList.data && <ConfigProblem {...agentList.data} nodeId={nodeId} />}
      {!agentList.data && agentList.error && <ErrorNote error={agentList.error} retry={agentList.refetch} />}
      {!workspaces.data && workspaces.error && (
        <ErrorNote error={workspaces.error} retry={workspaces.refetch} />
      )}
      {start.error && <ErrorNote error={start.error} />}
    </form>
  );
}
