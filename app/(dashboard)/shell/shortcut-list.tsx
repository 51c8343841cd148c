// The table of keyboard shortcuts.
import type { ReactNode } from 'react';
import { Kbd } from '@/app/ui/text';
import { shortcutLabel, SHORTCUTS, type Shortcut } from './shortcuts';

export function ShortcutList(): ReactNode {
  return (
    <dl className="divide-y">
      {(Object.keys(SHORTCUTS) as Shortcut[]).map((shortcut) => (
        <div key={shortcut} className="flex items-center justify-between gap-3 py-2">
          <dt>{SHORTCUTS[shortcut].title}</dt>
          <dd>
            <Kbd>{shortcutLabel(shortcut)}</Kbd>
          </dd>
        </div>
      ))}
    </dl>
  );
}
