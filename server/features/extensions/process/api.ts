// The `drover` object that an extension gets. The server checks whatever is declared or asked through it.
import type { Declarations } from '@/lib/contracts/extensions';
import { DroverError } from '@/lib/errors';
import type { Attempt, Drover, Schema } from '@/lib/extension';
import { ask } from './line';
import type { Job, Launch } from './protocol';

type Handlers = {
  [Kind in Job['kind']]: ((job: Extract<Job, { kind: Kind }>, signal: AbortSignal) => unknown)[];
};

export interface Api {
  drover: Drover;
  /** Ends the time in which things can be added. */
  seal(): Declarations;
  run(job: Job, signal: AbortSignal): unknown;
}

function describe(name: string, schema: Schema | undefined): Record<string, unknown> {
  if (!schema) return { type: 'object', properties: {} };
  const { $schema, ...described } = schema['~standard']?.jsonSchema?.input({ target: 'draft-2020-12' }) ?? {};
  if (described.type === 'object') return described;
  throw new TypeError(`The input of ${name} must be the schema of an object, such as z.object({}) of zod 4.`);
}

async function check<Input>(schema: Schema<Input> | undefined, input: unknown): Promise<Input> {
  if (!schema) return {} as Input;
  const checked = await schema['~standard'].validate(input);
  if (!checked.issues) return checked.value;
  const problems = checked.issues.slice(0, 5).map(({ path = [], message }) => {
    const steps = path.map((step) => String(typeof step === 'object' ? step.key : step));
    return `${steps.join('.') || 'input'}: ${message}`;
  });
  throw new DroverError('invalid_input', problems.join('; '), 'The page /api/docs describes each field.');
}

const listed = (types: string | readonly string[]): string => [types].flat().join(',');

export function createApi({ name, dataDir }: Launch): Api {
  const declared: Declarations = { actions: [], agents: [], listeners: [], vetoes: [] };
  const handlers: Handlers = { action: [], event: [], veto: [] };
  let isSealed = false;

  function requireLoading(method: string): void {
    if (isSealed) throw new Error(`drover.${method} works only until the default export has returned.`);
  }

  function requireHandler(method: string, handler: unknown): void {
    requireLoading(method);
    if (typeof handler !== 'function') throw new TypeError(`drover.${method} needs a function to run.`);
  }

  const drover: Drover = {
    name,
    dataDir,
    addAction(action, given) {
      requireHandler('addAction', given?.run);
      const { summary, permission, input, timeoutSeconds } = given;
      declared.actions.push({ action, summary, permission, timeoutSeconds, input: describe(action, input) });
      handlers.action.push(async (job, signal) =>
        given.run(await check(input, job.input), { actor: job.actor, signal }),
      );
    },
    addAgent(id, definition) {
      requireLoading('addAgent');
      declared.agents.push({ id, definition });
    },
    on(types, handler, { exclude, ...options } = {}) {
      requireHandler('on', handler);
      declared.listeners.push({
        ...options,
        include: listed(types),
        exclude: listed(exclude ?? []) || undefined,
      });
      handlers.event.push(({ event }, signal) => handler(event, { signal }));
    },
    veto(actions, handler, { timeoutSeconds } = {}) {
      requireHandler('veto', handler);
      declared.vetoes.push({ actions: listed(actions).split(','), timeoutSeconds });
      handlers.veto.push(async ({ action, input, actor }, signal) => {
        const verdict: unknown = await handler({ action, input, actor } as Attempt<never>, { signal });
        if (typeof verdict === 'string' || verdict === undefined || verdict === null) return verdict;
        // True and false could each mean either.
        throw new TypeError('A veto returns a reason to refuse, or nothing to allow.');
      });
    },
    call: (action, input) => ask({ kind: 'call', action, input }) as Promise<never>,
    emit: async (type, details) => void (await ask({ kind: 'emit', type, details })),
    error: (message, hint) => new DroverError('refused', message, hint),
  };

  return {
    drover,
    seal: () => ((isSealed = true), declared),
    run: (job, signal) => handlers[job.kind][job.index]?.(job as never, signal),
  };
}
