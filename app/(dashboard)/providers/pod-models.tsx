// The models that run on pods, beside the other providers.
import { Cpu } from 'lucide-react';
import type { ReactNode } from 'react';
import { ButtonLink } from '@/app/ui/button';
import { Section } from '@/app/ui/page-frame';
import { SettingRow } from '@/app/ui/setting-row';
import type { UsableModel } from '@/lib/contracts/providers';

export function PodModels({ models, isAdmin }: { models: UsableModel[]; isAdmin: boolean }): ReactNode {
  const running = models.filter(({ pod }) => pod);
  if (running.length === 0) return null;
  return (
    <Section
      title="Your own GPUs"
      actions={isAdmin && <ButtonLink href="/admin/pods">Manage pods</ButtonLink>}
    >
      <ul className="card divide-y">
        {running.map(({ id, name, pod }) => (
          <SettingRow
            key={id}
            icon={<Cpu className="text-muted" />}
            title={name}
            text={`On the pod ${pod} · ${id}`}
          />
        ))}
      </ul>
    </Section>
  );
}
