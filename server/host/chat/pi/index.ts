// The driver for pi's RPC mode.
import { rmSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { messageOf } from '@/lib/errors';
import { writeAs } from '../agent-files';
import type { Ending, Input, OpenDriver } from '../driver';
import type { Anchor } from '../protocol';
import { answerDialog } from './dialogs';
import { Translator } from './events';
import { piArguments } from './launch';
import { connect, type PiEvent } from './rpc';
import { briefingFileOf, MARK, SETUP_VARIABLE } from './setup';

const NO_MODEL = 'pi has no model to use. Add a key or an endpoint under Settings → Providers, then retry.';

function messageFrom({ text, images }: Input): {
  message: string;
  images: { type: 'image'; data: string; mimeType: string }[];
} {
  return {
    message: text,
    images: images.map(({ base64, mediaType }) => ({ type: 'image', data: base64, mimeType: mediaType })),
  };
}

export const openPi: OpenDriver = async (opening) => {
  const { launch, report, from } = opening;
  const more = piArguments(opening);
  const wire = opening.spawn(more);
  const setupFile = more.env[SETUP_VARIABLE] ?? '';
  const briefingFile = briefingFileOf(setupFile);
  void wire.closed.then(() => [setupFile, briefingFile].forEach((path) => rmSync(path, { force: true })));
  let briefed = '{}';
  const translator = new Translator(report, launch);
  let settled: ((aborted: boolean) => void) | undefined;
  let steers: ((taken: boolean) => void)[] = [];
  let hasStarted = false;
  let mark: string | null = null;
  let isAborted = false;

  const call = connect(wire, (event: PiEvent) => {
    if (event.type === 'extension_ui_request') {
      void answerDialog(event, report, translator).then(
        (fields) => fields && wire.send({ type: 'extension_ui_response', id: event.id, ...fields }),
      );
    } else if (event.type === 'agent_settled') settled?.(event.aborted);
    else if (event.type === 'entry_appended') mark = event.entry.id;
    else if (event.type === 'message_start' && event.message.role === 'user') {
      // The first is the prompt itself.
      if (hasStarted) steers.shift()?.(true);
      hasStarted = true;
    } else translator.take(event);
  });

  async function anchor(target = ''): Promise<Anchor> {
    await call({ type: 'prompt', message: `/${MARK} ${target}` });
    const { sessionFile = '', messageCount } = await call({ type: 'get_state' });
    // pi saves nothing before the first message.
    return {
      conversationId: relative(dirname(opening.dir), sessionFile),
      mark: messageCount > 0 ? mark : null,
    };
  }

  async function describe(): Promise<boolean> {
    const [{ model, thinkingLevel }, { models }, { levels }, { commands }] = await Promise.all([
      call({ type: 'get_state' }),
      call({ type: 'get_available_models' }),
      call({ type: 'get_available_thinking_levels' }),
      call({ type: 'get_commands' }),
    ]);
    const own = launch.providers.find(({ name }) => name === model?.provider);
    translator.isPriced = own?.models.some(({ id, prices }) => id === model?.id && prices) ?? false;
    report.offers({
      abilities: {
        steer: true,
        fork: true,
        tree: true,
        compact: true,
        images: model?.input.includes('image') ?? false,
      },
      model: model && models.length > 0 ? `${model.provider}/${model.id}` : null,
      models: models.map(({ provider, id, name }) => ({
        id: `${provider}/${id}`,
        name: `${name} (${provider})`,
      })),
      thinking: levels.length > 1 ? thinkingLevel : null,
      thinkingLevels: levels.length > 1 ? levels.map((id) => ({ id, name: id })) : [],
      commands: commands.flatMap(({ name, description = '' }) =>
        name === MARK ? [] : { name, description },
      ),
    });
    return models.length > 0;
  }

  async function turn(run: () => Promise<Ending>): Promise<Ending> {
    isAborted = hasStarted = false;
    translator.ending = { status: 'done' };
    const ending = await run().catch((error: unknown): Ending => ({
      status: 'failed',
      error: hasModel ? translator.withoutKeys(messageOf(error)) : NO_MODEL,
    }));
    settled = undefined;
    if (steers.length > 0) await call({ type: 'clear_queue' });
    for (const refuse of steers) refuse(false);
    steers = [];
    const { tokens, contextWindow = 0 } = (await call({ type: 'get_session_stats' })).contextUsage ?? {};
    report.context(typeof tokens === 'number' ? { usedTokens: tokens, sizeTokens: contextWindow } : null);
    return ending;
  }

  const tell = (type: 'clear_queue' | 'abort'): void => wire.send({ type });
  const hasExtension = (await call({ type: 'get_commands' })).commands.some(({ name }) => name === MARK);
  if (!hasExtension)
    throw new Error(
      "This pi did not load Drover's extension, so it would ask for nothing. Update pi, or remove it from your PATH to use Drover's own.",
    );
  if (from?.mark) await anchor(from.mark);
  const hasModel = await describe();

  return {
    anchor,
    prompt: (input, briefing = {}) =>
      turn(async () => {
        const json = JSON.stringify(briefing);
        if (json !== briefed) writeAs(launch, briefingFile, json);
        briefed = json;
        const over = new Promise<boolean>((resolve) => (settled = resolve));
        const { disposition } = await call({ type: 'prompt', ...messageFrom(input) });
        // An abort that came while pi was still getting ready found nothing to stop.
        if (isAborted) tell('abort');
        // A command of an extension may or may not have set the model to work.
        const runs = disposition !== 'handled' || (await call({ type: 'get_state' })).isStreaming;
        return runs && (await over) ? { status: 'aborted' } : translator.ending;
      }),

    compact: (instructions) =>
      turn(async () => {
        await call({ type: 'compact', customInstructions: instructions || undefined });
        return { status: 'done' };
      }),

    async steer(input) {
      if (!settled) return false;
      const { promise, resolve } = Promise.withResolvers<boolean>();
      steers.push(resolve);
      const answer = await call({ type: 'steer', ...messageFrom(input) }).catch(() => undefined);
      if (answer?.disposition === 'queued') return promise;
      steers = steers.filter((other) => other !== resolve);
      return answer !== undefined;
    },

    abort() {
      isAborted = true;
      // pi would go on with what is in its queue.
      tell('clear_queue');
      tell('abort');
    },
  };
};
