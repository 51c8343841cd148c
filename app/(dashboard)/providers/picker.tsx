// The first step of adding a provider: which one.
import type { ReactNode } from 'react';
import { Button } from '@/app/ui/button';
import { ENDPOINT_PRESETS, KNOWN_PROVIDERS } from '@/lib/known-providers';
import { type Draft, newDraft } from './draft';

const GROUPS: Record<string, [label: string, draft: Draft][]> = {
  'With an API key': [
    ...KNOWN_PROVIDERS.map(({ name, label }): [string, Draft] => [label, newDraft(name)]),
    ['More…', newDraft('')],
  ],
  'On a server of your own': [
    ...ENDPOINT_PRESETS.map(({ name, label, baseUrl }): [string, Draft] => [label, newDraft(name, baseUrl)]),
    ['Other…', newDraft('', '')],
  ],
};

export function Picker({ onPick }: { onPick: (draft: Draft) => void }): ReactNode {
  return (
    <div className="@container grid grid-cols-1 gap-4">
      {Object.entries(GROUPS).map(([title, choices]) => (
        <div
          key={title}
          role="group"
          aria-label={title}
          className="grid grid-cols-2 gap-2 @2xs:grid-cols-3 @2xl:grid-cols-5"
        >
          <p className="col-span-full text-xs text-muted">{title}</p>
          {choices.map(([label, draft]) => (
            <Button key={label} onClick={() => onPick(draft)} className="px-1!">
              {label}
            </Button>
          ))}
        </div>
      ))}
    </div>
  );
}
