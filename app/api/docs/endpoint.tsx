// One route of the API reference, which opens to show its fields.
import { ChevronRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { classes } from '@/app/ui/classes';
import { Badge } from '@/app/ui/text';
import type { Endpoint, Field } from './openapi';

const METHOD_COLORS: Record<string, string> = { GET: 'text-good', DELETE: 'text-danger' };

function FieldRow({ name, type, notes, description }: Field): ReactNode {
  return (
    <div className="grid gap-x-4 py-1.5 wrap-anywhere md:grid-cols-[14rem_1fr]">
      <dt className="font-mono text-xs leading-5">{name}</dt>
      <dd className="text-muted">
        <code className="text-xs text-accent-ink">{type}</code>{' '}
        <span className="text-xs">{notes.join(', ')}</span>
        {description && <p>{description}</p>}
      </dd>
    </div>
  );
}

export function EndpointDetails({ endpoint }: { endpoint: Endpoint }): ReactNode {
  const { name, method, path, summary, description, isPublic, tables } = endpoint;
  return (
    <details id={name} className="group">
      <summary className="flex cursor-pointer list-none items-center gap-3 px-3.5 py-2.5 hover:bg-hover">
        <code
          className={classes(
            'w-12 shrink-0 text-xs font-semibold',
            METHOD_COLORS[method] ?? 'text-accent-ink',
          )}
        >
          {method}
        </code>
        <span className="grid min-w-0 flex-1 wrap-anywhere">
          <code>{path}</code>
          <span className="text-muted">{summary}</span>
        </span>
        {isPublic && <Badge>public</Badge>}
        <ChevronRight className="text-muted transition-transform group-open:rotate-90" />
      </summary>
      <div className="grid gap-4 border-t bg-sunken p-4">
        {description && <p className="text-muted">{description}</p>}
        {tables.map(({ title, fields }) => (
          <div key={title}>
            <h3 className="font-semibold">{title}</h3>
            <dl className="divide-y">
              {fields.map((field) => (
                <FieldRow key={field.name} {...field} />
              ))}
            </dl>
          </div>
        ))}
      </div>
    </details>
  );
}
