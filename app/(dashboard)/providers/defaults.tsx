// The model and thinking level with which the user's pi sessions start.
import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { useRead } from '@/app/client/queries';
import { Select } from '@/app/ui/fields';
import { SettingRow } from '@/app/ui/setting-row';
import { showError } from '@/app/ui/toast';
import type { ModelDefaults } from '@/lib/contracts/providers';
import { THINKING_LEVELS } from '@/lib/known-providers';
import { labelOf } from './draft';

export function Defaults({ saved }: { saved: ModelDefaults }): ReactNode {
  const pi = useRead('providers.models', {}).data;
  const save = useMutation({
    mutationFn: (changes: Partial<ModelDefaults>) => change('providers.setDefaults', changes),
    onError: showError,
  });
  const { model, thinking } = { ...saved, ...(save.isPending && save.variables) };
  const chosen = pi?.items.find(({ id }) => id === model);
  // A provider of Drover's may change what pi chooses.
  const piDefault = useRead('providers.list', {}).data?.items.length === 0 && pi?.piDefault;
  const isGone = model && pi && !chosen;

  return (
    <ul className="card divide-y">
      <SettingRow
        title="Model"
        text={
          isGone
            ? 'pi no longer has this model. Choose another.'
            : 'For pi sessions in which you choose none.'
        }
      >
        <Select
          label="Default model"
          value={model ?? ''}
          onChange={(id) => save.mutate({ model: id || null })}
          className="w-full sm:w-64"
        >
          <option value="">{piDefault ? `pi’s choice (${piDefault})` : 'pi’s choice'}</option>
          {model && !chosen && <option>{model}</option>}
          {[...Map.groupBy(pi?.items ?? [], ({ provider }) => provider)].map(([provider, models]) => (
            <optgroup key={provider} label={labelOf(provider)}>
              {models.map(({ id, name }) => (
                <option key={id} value={id}>
                  {name}
                </option>
              ))}
            </optgroup>
          ))}
        </Select>
      </SettingRow>
      <SettingRow
        title="Thinking"
        text={
          chosen?.reasoning === false
            ? `${chosen.name} does not think, and ignores it.`
            : 'More is slower, and costs more.'
        }
      >
        <Select
          label="Default thinking level"
          value={thinking ?? ''}
          onChange={(level) =>
            save.mutate({ thinking: THINKING_LEVELS.find((one) => one === level) ?? null })
          }
          className="w-full sm:w-64"
        >
          <option value="">pi’s choice</option>
          {THINKING_LEVELS.map((level) => (
            <option key={level}>{level}</option>
          ))}
        </Select>
      </SettingRow>
    </ul>
  );
}
