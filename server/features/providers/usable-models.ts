// Puts Drover's providers together with what pi has, as pi will when it is given them.
import type { OutputOf } from '@/lib/contracts';
import type { PiLogin, UsableModel } from '@/lib/contracts/providers';
import type { Catalogue } from './ask-pi';
import type { Draft } from './store';

type Known = Catalogue['providers'][number];

function loginOf({ name, label, login, models }: Known): PiLogin {
  const sources: Record<string, string | undefined> = {
    stored: "pi's auth.json",
    environment: login.label ?? 'the environment',
    models_json_key: "pi's models.json",
    models_json_command: "pi's models.json",
  };
  return {
    ...{ name, label, wins: login.source === 'stored' },
    source: sources[login.source ?? ''] ?? 'an extension of pi',
    models: models.filter(({ usable }) => usable).length,
  };
}

/** The rest of pi's message may quote the file, keys and all. */
const fileProblem = (problem: string | null): string | null =>
  problem && 'pi cannot read all of its models.json. Run `pi --list-models` in a terminal to see why.';

export function usableModels(ours: Draft[], pi: Catalogue): OutputOf<'providers.models'> {
  const endpoints = ours.filter(({ models }) => models.length > 0);
  const theirs = pi.providers
    .filter(({ name }) => !endpoints.some((endpoint) => endpoint.name === name))
    .map(({ name, models }) => {
      const hasKey = ours.some((one) => one.name === name && one.apiKey);
      return { name, pod: undefined, models: models.filter(({ usable }) => usable || hasKey) };
    });
  const items = [...endpoints, ...theirs].flatMap(({ name: provider, models, pod }) =>
    models.map(({ id, name = id, reasoning = false }): UsableModel => {
      return { id: `${provider}/${id}`, provider, name, reasoning, ...(pod && { pod }) };
    }),
  );
  return {
    items,
    nextCursor: null,
    logins: pi.providers.map(loginOf).filter(({ models }) => models > 0),
    known: pi.providers.map(({ name, label }) => ({ name, label })),
    piDefault: pi.chosen,
    problem: fileProblem(pi.problem),
  };
}
