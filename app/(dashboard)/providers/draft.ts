// A provider as it is being typed.
import type { InputOf } from '@/lib/contracts';
import type { Provider, ProviderModel } from '@/lib/contracts/providers';
import { DroverError } from '@/lib/errors';
import { ENDPOINT_PRESETS, knownProvider, type ProviderApi } from '@/lib/known-providers';

export const NUMBERS = {
  contextWindow: 'Context size',
  maxTokens: 'Longest answer',
  input: 'Input price',
  output: 'Output price',
  cacheRead: 'Cache read price',
  cacheWrite: 'Cache write price',
};
export type NumberField = keyof typeof NUMBERS;

export interface ModelDraft extends Pick<ProviderModel, 'id' | 'name' | 'reasoning' | 'images'> {
  typed: Partial<Record<NumberField, string>>;
}

export interface Draft {
  /** Otherwise it is a key for a provider that pi knows. */
  isEndpoint: boolean;
  name: string;
  api: ProviderApi;
  baseUrl: string;
  /** Null removes the stored one. */
  apiKey: string | null;
  models: ModelDraft[];
}

export const labelOf = (name: string): string =>
  (knownProvider(name) ?? ENDPOINT_PRESETS.find((preset) => preset.name === name))?.label ?? name;

export function newDraft(name: string, baseUrl?: string): Draft {
  const isEndpoint = baseUrl !== undefined;
  return { isEndpoint, name, api: 'openai-completions', baseUrl: baseUrl ?? '', apiKey: '', models: [] };
}

export function modelDraft({ contextWindow, maxTokens, prices, ...model }: ProviderModel): ModelDraft {
  const given = Object.entries({ contextWindow, maxTokens, ...prices }).filter(
    ([, value]) => value !== undefined,
  );
  return { ...model, typed: Object.fromEntries(given.map(([field, value]) => [field, String(value)])) };
}

export function draftOf({ name, api, baseUrl, models }: Provider): Draft {
  const rest = { baseUrl: baseUrl ?? '', models: models.map(modelDraft), isEndpoint: models.length > 0 };
  return { ...newDraft(name), api: api ?? 'openai-completions', ...rest };
}

/** Such as 128k or 131,072. NaN if it is not a count. */
export function readTokens(text: string): number {
  const [, digits = '', unit] = /^([\d.,'\s]+)([km])?$/i.exec(text.trim()) ?? [];
  if (unit) return Math.round(Number(digits.replace(',', '.')) * (unit.toLowerCase() === 'k' ? 1e3 : 1e6));
  return /^\d+([.,'\s]\d{3})*$/.test(digits) ? Number(digits.replace(/\D/g, '')) : NaN;
}

/** Such as $0.15 or 0,15. NaN if it is not a price. */
export function readPrice(text: string): number {
  const digits = text.replace(/[$\s]/g, '').replace(',', '.');
  return /^(\d+\.?\d*|\.\d+)(e-\d+)?$/.test(digits) ? Number(digits) : NaN;
}

function modelOf({ typed, ...model }: ModelDraft): ProviderModel {
  function read(field: NumberField, reader: (text: string) => number, example: string): number | undefined {
    const value = typed[field]?.trim() ? reader(typed[field]) : undefined;
    if (!Number.isNaN(value)) return value;
    const message = `${NUMBERS[field]} of ${model.id} is not a number.`;
    throw new DroverError('invalid_input', message, `Write it like ${example}, or leave it empty.`);
  }
  const [input, output, cacheRead, cacheWrite] = (
    ['input', 'output', 'cacheRead', 'cacheWrite'] as const
  ).map((field) => read(field, readPrice, '0.15'));
  const prices =
    input !== undefined && output !== undefined ? { input, output, cacheRead, cacheWrite } : undefined;
  if (!prices && (input ?? output ?? cacheRead ?? cacheWrite) !== undefined)
    throw new DroverError(
      'invalid_input',
      `${model.id} has only some prices.`,
      'Give both input and output, or none.',
    );
  const [contextWindow, maxTokens] = [
    read('contextWindow', readTokens, '128k'),
    read('maxTokens', readTokens, '8192'),
  ];
  return { ...model, contextWindow, maxTokens, prices };
}

/** Throws what is wrong with it. */
export function settingsOf({
  isEndpoint,
  name,
  api,
  baseUrl,
  apiKey,
  models,
}: Draft): InputOf<'providers.save'> {
  if (!/^[a-z\d][\w.-]*$/i.test(name.trim())) {
    const hint = isEndpoint
      ? 'Use letters, digits and dashes, such as my-server.'
      : 'Choose one from the list.';
    throw new DroverError(
      'invalid_input',
      isEndpoint ? 'The name will not do.' : 'No provider is chosen.',
      hint,
    );
  }
  return { name: name.trim(), baseUrl, apiKey, ...(isEndpoint && { api, models: models.map(modelOf) }) };
}
