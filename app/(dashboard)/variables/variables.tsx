// The variables of a project, an agent or a workspace.
import { FileInput, Lock, Pencil, Plus, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { useCan } from '@/app/client/permissions';
import { useRead } from '@/app/client/queries';
import { askToConfirm } from '@/app/ui/ask';
import { Button } from '@/app/ui/button';
import { openDialog } from '@/app/ui/dialog';
import { Menu } from '@/app/ui/menu';
import { Section } from '@/app/ui/page-frame';
import { Loaded, Nothing } from '@/app/ui/states';
import type { Variable } from '@/lib/contracts/variables';
import { ImportDialog } from './import-dialog';
import { SCOPE_TEXTS, type Scoped } from './scope';
import { VariableDialog } from './variable-dialog';

function Row({
  scoped,
  variable,
  mayChange,
}: {
  scoped: Scoped;
  variable: Variable;
  mayChange: boolean;
}): ReactNode {
  const { name, value, secret } = variable;
  const edit = (): void => openDialog(<VariableDialog scoped={scoped} variable={variable} />);
  const remove = (): void =>
    askToConfirm({
      title: `Delete ${name}?`,
      text: `Its value cannot be brought back. Programs that are running keep it until they start again.`,
      action: 'Delete variable',
      run: () => change('variables.delete', { ...scoped, name }),
    });
  const actions = [
    { title: 'Edit', icon: Pencil, run: edit },
    { title: 'Delete', icon: Trash2, danger: true, run: remove },
  ];
  return (
    <li aria-label={name} className="flex min-h-10 items-center gap-2 py-1 pr-1.5 pl-3.5">
      <div className="grid flex-1 grid-cols-1 gap-x-4 gap-y-0.5 text-xs @sm:grid-cols-[minmax(0,2fr)_minmax(0,3fr)]">
        <code className="font-medium wrap-anywhere">{name}</code>
        {secret ? (
          <span
            role="img"
            aria-label="Secret"
            title="Secret"
            className="flex items-center gap-1.5 text-muted"
          >
            <Lock className="size-3.5" />
            ••••••••
          </span>
        ) : (
          <code className="line-clamp-2 wrap-anywhere whitespace-pre-wrap text-muted">
            {value || <i>empty</i>}
          </code>
        )}
      </div>
      <Menu label={`Actions for ${name}`} groups={mayChange ? [actions] : []} />
    </li>
  );
}

interface VariablesProps extends Scoped {
  title?: string;
  /** Goes above the list. */
  children?: ReactNode;
}

export function Variables({ title = 'Variables', children, ...scoped }: VariablesProps): ReactNode {
  const query = useRead('variables.list', scoped);
  const mayChange = useCan()('projects:write');
  const actions = mayChange && (
    <>
      <Button
        icon={FileInput}
        aria-label="Import a .env file"
        onClick={() => openDialog(<ImportDialog scoped={scoped} />)}
      >
        <span className="max-[22rem]:hidden">Import</span>
      </Button>
      <Button
        icon={Plus}
        aria-label="Add a variable"
        onClick={() => openDialog(<VariableDialog scoped={scoped} />)}
      >
        Add
      </Button>
    </>
  );
  return (
    <Section title={title} count={query.data?.items.length || undefined} actions={actions}>
      {children}
      <Loaded query={query}>
        {({ items }) =>
          items.length > 0 ? (
            <ul className="@container card divide-y">
              {items.map((variable) => (
                <Row key={variable.name} scoped={scoped} variable={variable} mayChange={mayChange} />
              ))}
            </ul>
          ) : (
            <Nothing>No variables.</Nothing>
          )
        }
      </Loaded>
      <p className="text-xs text-muted">{SCOPE_TEXTS[scoped.scope]}</p>
    </Section>
  );
}
