// The fields of a provider, but for its models.
import { ExternalLink } from 'lucide-react';
import type { ReactNode } from 'react';
import { useRead } from '@/app/client/queries';
import { Field, Labelled, Select, Switch } from '@/app/ui/fields';
import { Fold } from '@/app/ui/fold';
import type { Provider } from '@/lib/contracts/providers';
import { knownProvider, type ProviderApi } from '@/lib/known-providers';
import type { Draft } from './draft';

const APIS: Record<ProviderApi, string> = {
  'openai-completions': 'OpenAI Chat Completions',
  'openai-responses': 'OpenAI Responses',
  'anthropic-messages': 'Anthropic Messages',
  'google-generative-ai': 'Google Generative AI',
};

interface FieldsProps {
  draft: Draft;
  saved: Provider | undefined;
  set: (changes: Partial<Draft>) => void;
}

function KeyField({ draft, saved, set }: FieldsProps): ReactNode {
  const isStored = saved?.key === 'stored';
  const keysAt = knownProvider(draft.name)?.keysAt;
  const unless = draft.isEndpoint ? 'Only if the server wants one' : 'Paste it here';
  return (
    <div className="grid grid-cols-1 gap-1">
      <Field
        label="API key"
        type="password"
        autoComplete="new-password"
        autoFocus={!draft.isEndpoint && draft.name !== ''}
        disabled={draft.apiKey === null}
        placeholder={isStored && draft.apiKey !== null ? 'Leave empty to keep the stored key' : unless}
        help="It is stored encrypted, and never shown again."
        value={draft.apiKey ?? ''}
        onChange={({ target }) => set({ apiKey: target.value })}
      />
      {isStored && draft.baseUrl && (
        <Switch
          label="Remove the stored key"
          checked={draft.apiKey === null}
          onChange={(on) => set({ apiKey: on ? null : '' })}
        />
      )}
      {keysAt && !draft.isEndpoint && (
        <a
          href={keysAt}
          target="_blank"
          rel="noreferrer"
          className="flex w-fit items-center gap-1 py-1 text-xs text-accent-ink hover:underline"
        >
          Get a key at {new URL(keysAt).host} <ExternalLink className="size-3" />
        </a>
      )}
    </div>
  );
}

function KnownToPi({ draft, set }: FieldsProps): ReactNode {
  const { data, error } = useRead('providers.models', {});
  return (
    <Labelled label="Provider" help={error?.message ?? data?.problem ?? undefined}>
      {(link) => (
        <Select {...link} label="Provider" value={draft.name} onChange={(name) => set({ name })}>
          <option value="">{data ? 'Choose one' : 'Asking pi…'}</option>
          {data?.known
            .toSorted((a, b) => a.label.localeCompare(b.label))
            .map(({ name, label }) => (
              <option key={name} value={name}>
                {label}
              </option>
            ))}
        </Select>
      )}
    </Labelled>
  );
}

export function ProviderFields({ asksName, ...props }: FieldsProps & { asksName: boolean }): ReactNode {
  const { draft, saved, set } = props;
  const address = (
    <Field
      label="Address"
      inputMode="url"
      autoFocus={draft.isEndpoint && draft.name !== ''}
      placeholder={draft.isEndpoint ? 'https://models.example.com/v1' : "The provider's own"}
      help="As seen from the machine that Drover runs on."
      value={draft.baseUrl}
      onChange={({ target }) => set({ baseUrl: target.value })}
    />
  );
  if (!draft.isEndpoint)
    return (
      <>
        {asksName && <KnownToPi {...props} />}
        <KeyField {...props} />
        {saved?.baseUrl ? address : <Fold title="Through a proxy">{address}</Fold>}
      </>
    );
  return (
    <>
      <div className="grid grid-cols-1 gap-4 sm:grid-cols-2">
        <Field
          label="Name"
          placeholder="my-server"
          autoFocus={draft.name === ''}
          disabled={!asksName}
          value={draft.name}
          onChange={({ target }) => set({ name: target.value })}
        />
        <Labelled label="API">
          {(link) => (
            <Select
              {...link}
              label="API"
              value={draft.api}
              onChange={(api) => set({ api: api as ProviderApi })}
            >
              {Object.entries(APIS).map(([value, label]) => (
                <option key={value} value={value}>
                  {label}
                </option>
              ))}
            </Select>
          )}
        </Labelled>
      </div>
      {address}
      <KeyField {...props} />
    </>
  );
}
