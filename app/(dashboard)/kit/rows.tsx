// The row of an item of any kind, with its switch and its menu.
import { useMutation } from '@tanstack/react-query';
import { RotateCcw } from 'lucide-react';
import { createContext, useContext, type ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { useCan } from '@/app/client/permissions';
import { IconButton } from '@/app/ui/button';
import { classes } from '@/app/ui/classes';
import { Switch } from '@/app/ui/fields';
import { Menu, type MenuItem } from '@/app/ui/menu';
import { Badge } from '@/app/ui/text';
import { showError } from '@/app/ui/toast';
import type { KitProblem, Switched, SwitchKind } from '@/lib/contracts/kit';
import { Problems } from './problems';

/** Whose switches are shown; undefined for the defaults. */
export const ProjectId = createContext<string | undefined>(undefined);

function ItemSwitch({ kind, item }: { kind: SwitchKind; item: Switched }): ReactNode {
  const projectId = useContext(ProjectId);
  const { name, enabled, overridden } = item;
  const { mutate, isPending, variables } = useMutation({
    mutationFn: (to: boolean | null) => change('kit.switch', { kind, name, projectId, enabled: to }),
    onError: showError,
  });
  if (!useCan()(projectId ? 'own' : 'kit:write', projectId))
    return <span className="px-2 leading-(--control) text-muted">{enabled ? 'On' : 'Off'}</span>;
  return (
    <>
      {overridden && (
        <IconButton icon={RotateCcw} label={`Use the default for ${name}`} onClick={() => mutate(null)} />
      )}
      <Switch
        label=""
        name={name}
        checked={(isPending ? variables : null) ?? enabled}
        onChange={(on) => mutate(on)}
      />
    </>
  );
}

interface RowProps {
  kind: SwitchKind;
  item: Switched & { problems?: KitProblem[] };
  title?: string;
  /** Beside the title. */
  aside?: string;
  /** Whether the description is a command or an address. */
  isCode?: boolean;
  open?: () => void;
  menu?: MenuItem[][];
  children?: ReactNode;
}

export function Row({
  kind,
  item,
  title = item.name,
  aside,
  isCode,
  open,
  menu,
  children,
}: RowProps): ReactNode {
  const Summary = open ? 'button' : 'div';
  const { problems = [] } = item;
  return (
    <li aria-label={item.name} className="py-1.5 pr-1.5 pl-3.5">
      <div className="flex items-start">
        <Summary
          onClick={open}
          className="group mr-2 grid min-h-control min-w-0 flex-1 grid-cols-1 content-center gap-0.5 rounded-md py-1.5 text-left"
        >
          <span className="flex flex-wrap items-center gap-x-2">
            <span
              className={classes(
                'min-w-0 font-medium wrap-anywhere',
                open && 'group-hover:underline',
                !item.enabled && 'text-muted',
              )}
            >
              {title}
            </span>
            {aside && <span className="min-w-0 truncate text-xs text-muted">{aside}</span>}
            {item.overridden && <Badge>{item.enabled ? 'On' : 'Off'} here</Badge>}
          </span>
          <span className={classes('line-clamp-2 wrap-anywhere text-muted', isCode && 'font-mono text-xs')}>
            {item.description}
          </span>
        </Summary>
        <ItemSwitch kind={kind} item={item} />
        {menu && <Menu label={`Actions for ${item.name}`} groups={menu} />}
      </div>
      {(problems.length > 0 || children) && (
        <div className="grid grid-cols-1 gap-1.5 pr-2 pb-1.5">
          <Problems problems={problems} />
          {children}
        </div>
      )}
    </li>
  );
}
