// The model for a new session: one of pi's from a list, or a name that is typed for any other agent.
import { Sparkles } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useRead } from '@/app/client/queries';
import { Input, Select } from '@/app/ui/fields';
import type { Agent } from '@/lib/contracts/agents';
import { useDraft } from './draft';

interface ChoiceProps {
  model: string;
  choose: (model: string) => void;
}

function PiModels({ model, choose }: ChoiceProps): ReactNode {
  const [isApproached, setApproached] = useState(false);
  const hasPrompt = useDraft(({ prompt }) => prompt !== '');
  // Listing them may start pi, which a glance at Home should not.
  const { data, error } = useRead('providers.models', {}, { enabled: isApproached || hasPrompt });
  const models = data?.items ?? [];
  const none = data && models.length === 0 ? 'pi has no model yet' : undefined;
  const note = data ? (data.problem ?? none) : (error?.message ?? 'Reading the models…');
  return (
    <Select
      label="Model"
      icon={Sparkles}
      value={model}
      onChange={choose}
      onPointerEnter={() => setApproached(true)}
      onFocus={() => setApproached(true)}
      className="max-md:flex-1 max-md:basis-2/5 md:max-w-56"
    >
      <option value="">Default model</option>
      {model && !models.some(({ id }) => id === model) && <option>{model}</option>}
      {[...Map.groupBy(models, ({ provider }) => provider)].map(([provider, own]) => (
        <optgroup key={provider} label={provider}>
          {own.map(({ id, name }) => (
            <option key={id} value={id}>
              {name}
            </option>
          ))}
        </optgroup>
      ))}
      {note && <option disabled>{note}</option>}
    </Select>
  );
}

export function ModelField({ agent, model, choose }: ChoiceProps & { agent: Agent }): ReactNode {
  if (agent.chat?.protocol === 'pi') return <PiModels model={model} choose={choose} />;
  return (
    <Input
      aria-label="Model"
      placeholder="Default model"
      title={agent.modelExample ? `For example ${agent.modelExample}` : undefined}
      value={model}
      onChange={({ target }) => choose(target.value)}
      className="w-40 max-md:grow"
    />
  );
}

export function ModelChoice({ agent }: { agent: Agent }): ReactNode {
  const models = useDraft((draft) => draft.models);
  const choose = (value: string): void =>
    void useDraft.setState({ models: { ...models, [agent.id]: value } });
  return <ModelField agent={agent} model={models[agent.id] ?? ''} choose={choose} />;
}
