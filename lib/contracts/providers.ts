// Providers: where pi gets its models. They belong to the server; the defaults belong to each user.
import { z } from 'zod';
import { defineAction, READ_ONLY } from '../action';
import { PROVIDER_APIS, THINKING_LEVELS } from '../known-providers';
import { LIMITS } from '../limits';
import { flag, modelName, name, nothing, ok, pageOf, text, timestamp } from './common';

const providerName = z
  .string()
  .trim()
  .max(LIMITS.providerNameChars)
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

const provider = z.object({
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
  baseUrl: text.max(LIMITS.providerAddressChars).nullish(),
  apiKey: text
    .max(LIMITS.providerKeyChars)
    .nullish()
    .describe('Left out or empty, the stored key is kept, for the same address only. Null is no key.'),
  models: z
    .array(providerModel)
    .max(LIMITS.providerModels)
    .default([])
    .describe('Leave out for a provider that pi knows, such as anthropic.'),
});
export type ProviderSettings = z.infer<typeof settings>;

const defaults = z.object({
  model: modelName.nullable().describe('As provider/id. With null, pi chooses.'),
  thinking: z.enum(THINKING_LEVELS).nullable(),
});
export type ModelDefaults = z.infer<typeof defaults>;

const finding = z.object({
  cause: z.enum([
    'not_listening',
    'unknown_host',
    'unreachable',
    'certificate',
    'timeout',
    'redirect',
    'wrong_address',
    'not_json',
    'wrong_key',
    'forbidden',
    'unknown_model',
    'no_models',
    'no_tools',
    'no_credit',
    'rate_limit',
    'provider_down',
    'refused',
    'untestable',
  ]),
  message: z.string(),
  hint: z.string(),
  said: z.string().optional().describe("The provider's own words, without the key."),
  baseUrl: z.string().optional().describe('An address to try instead.'),
});
export type Finding = z.infer<typeof finding>;

const trial = settings.extend({
  timeoutSeconds: z.number().positive().max(LIMITS.providerTestSeconds).default(60),
});

const usableModel = z.object({
  id: z.string().describe("As provider/id, which is what a session's `model` takes."),
  provider: z.string(),
  name: z.string(),
  reasoning: z.boolean(),
  pod: z.string().optional().describe('The pod that runs it.'),
});
export type UsableModel = z.infer<typeof usableModel>;

const piLogin = z.object({
  name: z.string(),
  label: z.string(),
  source: z.string().describe('A file of pi, a variable or an extension. Never the key.'),
  models: z.number(),
  wins: z.boolean().describe('pi prefers it to a key of the same name in Drover.'),
});
export type PiLogin = z.infer<typeof piLogin>;

const admin = { permission: 'server:admin' } as const;
const read = { method: 'GET', permission: 'sessions:read', audit: READ_ONLY } as const;

export const providerActions = {
  'providers.list': defineAction({
    ...read,
    summary: 'List the providers that Drover gives to pi',
    path: '/providers',
    input: nothing,
    output: pageOf(provider),
  }),
  'providers.save': defineAction({
    ...admin,
    summary: 'Add or replace a provider: a key for one that pi knows, or an endpoint and its models',
    method: 'PUT',
    path: '/providers/:name',
    audit: 'provider.saved',
    input: settings,
    output: provider,
  }),
  'providers.delete': defineAction({
    ...admin,
    summary: 'Delete a provider and its key',
    method: 'DELETE',
    path: '/providers/:name',
    audit: 'provider.deleted',
    input: z.object({ name: providerName }),
    output: ok,
  }),
  'providers.test': defineAction({
    ...admin,
    summary:
      'Ask a model for a few tokens, and name what is wrong. With no settings, the saved ones are used',
    method: 'POST',
    path: '/providers/:name/test',
    audit: READ_ONLY,
    input: trial.extend({
      model: modelName.optional().describe("Its id. By default the first, or pi's choice for the provider."),
    }),
    output: z.object({
      ok: z.boolean(),
      model: z.string().describe('The one that was asked, as provider/id.'),
      durationMs: z.number(),
      problem: finding.nullable(),
    }),
  }),
  'providers.discover': defineAction({
    ...admin,
    summary: 'Read the models that an endpoint offers, without saving them',
    method: 'POST',
    path: '/providers/:name/models',
    audit: READ_ONLY,
    input: trial,
    output: z.object({ models: z.array(providerModel), problem: finding.nullable() }),
  }),
  'providers.models': defineAction({
    ...read,
    summary: "List the models that pi can use, from Drover's providers and its own logins. It may start pi",
    path: '/models',
    input: z.object({ refresh: flag.default(false).describe('Ask the login shell and pi again.') }),
    output: pageOf(usableModel).extend({
      logins: z.array(piLogin).describe('What pi has without Drover.'),
      known: z
        .array(z.object({ name: z.string(), label: z.string() }))
        .describe('All providers that pi knows.'),
      piDefault: z.string().nullable().describe('The model that pi starts with outside Drover.'),
      problem: z.string().nullable().describe('Why the list may be incomplete.'),
    }),
  }),
  'providers.status': defineAction({
    ...read,
    summary: 'Tell whether pi has any model to use, without starting it',
    path: '/models/status',
    input: nothing,
    output: z.object({ ready: z.boolean() }),
  }),
  'providers.defaults': defineAction({
    ...read,
    summary: 'Get the model and thinking level with which your pi sessions start',
    path: '/models/defaults',
    input: nothing,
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
