// Where the start box starts its session: in a new workspace, the main one, or another that exists.
import { FolderGit2, GitBranch, GitBranchPlus } from 'lucide-react';
import type { ReactNode } from 'react';
import { useWorkspaces } from '@/app/client/queries';
import { classes } from '@/app/ui/classes';
import { Select } from '@/app/ui/fields';
import type { Project } from '@/lib/contracts/projects';
import type { Workspace } from '@/lib/contracts/workspaces';
import { BaseNote } from '../workspaces/base-note';
import { inProject, isOnDisk, nameOf, whyMainOnly } from '../workspaces/naming';
import { RefPicker } from '../workspaces/ref-picker';
import { chooseBase, choosePlace, NEW_WORKSPACE, useDraft } from './draft';

export interface Place {
  main: Workspace;
  others: Workspace[];
  /** Undefined for a new one. */
  workspace: Workspace | undefined;
  /** Undefined for the main workspace's branch. */
  base: string | undefined;
}

/** An agent gets a workspace of its own by default; a shell or a command is for the folder as it is. */
export function usePlace(project: Project | undefined, isAgent: boolean): Place | undefined {
  const { places, bases } = useDraft();
  const [main, ...rest] = inProject(useWorkspaces().data, project?.id ?? '');
  if (!main) return undefined;
  const others = rest.filter(isOnDisk);
  const wanted = places[main.projectId];
  const existing = [main, ...others].find(({ id }) => id === wanted);
  const isNew = (wanted === NEW_WORKSPACE || isAgent) && !whyMainOnly(main);
  return { main, others, workspace: existing ?? (isNew ? undefined : main), base: bases[main.projectId] };
}

function baseProps({ main, base }: Place): {
  workspaceId: string;
  onChange: (base: string) => void;
  name: string;
} {
  return {
    workspaceId: main.id,
    name: base ?? main.branch ?? 'HEAD',
    onChange: (chosen) => chooseBase(main.projectId, chosen === main.branch ? undefined : chosen),
  };
}

export function PlaceOptions({ place }: { place: Place }): ReactNode {
  const { main, others, workspace } = place;
  const { name, ...base } = baseProps(place);
  if (whyMainOnly(main) && others.length === 0) return null;
  return (
    <>
      <Select
        label="Workspace"
        icon={!workspace ? GitBranchPlus : workspace.isMain ? FolderGit2 : GitBranch}
        value={workspace?.id ?? NEW_WORKSPACE}
        onChange={(value) => choosePlace(main.projectId, value)}
        className={classes(
          'max-md:flex-1 md:max-w-56',
          workspace ? 'max-md:basis-3/5' : 'max-md:basis-[52%]',
        )}
      >
        <option value={NEW_WORKSPACE} disabled={whyMainOnly(main) !== undefined}>
          New workspace
        </option>
        <option value={main.id}>Project folder</option>
        {others.length > 0 && (
          <optgroup label="Workspaces">
            {others.map((each) => (
              <option key={each.id} value={each.id}>
                {nameOf(each)}
              </option>
            ))}
          </optgroup>
        )}
      </Select>
      {!workspace && (
        <RefPicker
          label="Base"
          prefix="from"
          value={name}
          {...base}
          className="max-md:flex-1 max-md:basis-1/3 md:max-w-56"
        />
      )}
    </>
  );
}

export function PlaceNote({ place, isAgent }: { place: Place; isAgent: boolean }): ReactNode {
  const { name, ...base } = baseProps(place);
  const mainOnly = isAgent && whyMainOnly(place.main);
  return (
    <div className="px-3.5 empty:hidden">
      {mainOnly && <p className="text-xs text-muted">{mainOnly}</p>}
      {!place.workspace && <BaseNote quiet base={name} {...base} />}
    </div>
  );
}
