// Providers: where pi gets its models. They belong to the server; the defaults belong to each user.
import { z } from 'zod';
import { defineAction, READ_ONLY } from '../action';
import { PROVIDER_LIMITS } from '../area-limits/providers';
import { PROVIDER_APIS, THINKING_LEVELS } from '../known-providers';
import { modelName, name, ok, pageOf, text, timestamp } from './common';

const providerName = z
  .string()
  .trim()
  .max(PROVIDER_LIMITS.providerNameChars)
  .regex(/^[a-z\d][\w.-]*$/i, 'may have letters, digits, and after the first of them . _ and -');

const price = z.number().min(0).max(1e6);
const tokens = z.number().int().positive().max(1e9);

export const providerModel = z.object({
  id: modelName,
  name: name.optional(),
  contextWindow: tokens.optional(),
  maxTokens: tokens.optional().describe('The longest answer.'),
  reasoning: z.boolean().optional(),
  images: z.boolean().optional(),
  prices: z
    .object({ input: price, output: price, cacheRead: price.optional(), cacheWrite: price.optional() })
    .optional()
    .describe(
      'US dollars for a million tokens; the cache costs as input does unless given. Without them, cost is unknown.',
    ),
});
export type ProviderModel = z.infer<typeof providerModel>;

export const provider = z.object({
  name: z.string(),
  api: z.enum(PROVIDER_APIS).nullable(),
  baseUrl: z.string().nullable(),
  key: z
    .enum(['stored', 'none', 'unreadable'])
    .describe(
      "The key itself is never sent back. It is unreadable once the data folder's secret is replaced.",
    ),
  models: z.array(providerModel).describe('Empty for a provider whose models pi knows.'),
  updatedAt: timestamp,
});
export type Provider = z.infer<typeof provider>;

const settings = z.object({
  name: providerName,
  api: z.enum(PROVIDER_APIS).nullish().describe('With `models`, the default is openai-completions.'),
  baseUrl: text.max(PROVIDER_LIMITS.providerAddressChars).nullish(),
  apiKey: text
    .max(PROVIDER_LIMITS.providerKeyChars)
    .nullish()
    .describe('Left out or empty, the stored key is kept, for the same address only. Null is no key.'),
  models: z
    .array(providerModel)
    .max(PROVIDER_LIMITS.providerModels)
    .default([])
    .describe('Leave out for a provider that pi knows, such as anthropic.'),
});
export type ProviderSettings = z.infer<typeof settings>;

const defaults = z.object({
  model: modelName.nullable().describe('As provider/id. With null, pi chooses.'),
  thinking: z.enum(THINKING_LEVELS).nullable(),
});
export type ModelDefaults = z.infer<typeof defaults>;

const read = { method: 'GET', permission: 'sessions:read', audit: READ_ONLY } as const;

export const providerActions = {
  'providers.list': defineAction({
    ...read,
    summary: 'List the providers that Drover gives to pi',
    path: '/providers',
    input: z.object({}),
    output: pageOf(provider),
  }),
  'providers.save': defineAction({
    summary: 'Add or replace a provider: a key for one that pi knows, or an endpoint and its models',
    method: 'PUT',
    path: '/providers/:name',
    permission: 'server:admin',
    audit: 'provider.saved',
    input: settings,
    output: provider,
  }),
  'providers.delete': defineAction({
    summary: 'Delete a provider and its key',
    method: 'DELETE',
    path: '/providers/:name',
    permission: 'server:admin',
    audit: 'provider.deleted',
    input: z.object({ name: providerName }),
    output: ok,
  }),
  'providers.defaults': defineAction({
    ...read,
    summary: 'Get the model and thinking level with which your pi sessions start',
    path: '/models/defaults',
    input: z.object({}),
    output: defaults,
  }),
  'providers.setDefaults': defineAction({
    summary: 'Change the model or thinking level with which your pi sessions start',
    method: 'PATCH',
    path: '/models/defaults',
    permission: 'account:write',
    audit: 'provider.defaults_changed',
    input: defaults.partial(),
    output: defaults,
  }),
};
