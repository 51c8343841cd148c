// The rules of a chat, under any order of what a user and an agent do.
import { setImmediate as settle } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Chat } from './chat';

const NOTHING = { inputTokens: 0, outputTokens: 0, cacheReadTokens: 0, cacheWriteTokens: 0, costUsd: null };

function stage() {
  const [facts, heard, queued, answers] = [[], [], [], []];
  const shown = new Map();
  let [agent, model] = [undefined, 0];

  function startAgent({ report, changed }) {
    const death = Promise.withResolvers();
    death.promise.catch(() => undefined);
    const own = {
      ...{ report, pid: 1, isAlive: true, steers: [], turn: undefined },
      whileAlive: (work) => Promise.race([work, death.promise]),
      async stop() {
        Object.assign(own, { pid: undefined, isAlive: false, turn: undefined, steers: [] });
        death.reject(new Error('It ended.'));
        changed();
      },
      end(ending) {
        own.steers.splice(0).forEach(({ resolve }) => resolve(false));
        own.turn?.(ending);
        own.turn = undefined;
      },
    };
    const driver = {
      anchor: async () => ({ conversationId: 'one', mark: null }),
      abort: () => own.end({ status: 'aborted' }),
      prompt: ({ text }) => (heard.push(text), new Promise((resolve) => (own.turn = resolve))),
      steer: ({ text }) =>
        new Promise((resolve) => (own.turn ? own.steers.push({ text, resolve }) : resolve(false))),
    };
    own.ready = own.whileAlive(settle().then(() => (report.offers({ abilities: { steer: true } }), driver)));
    return (agent = own);
  }

  const plan = () => ({
    ...{ sessionId: 'chat', policy: 'commandsAndEdits', idleMs: 1e6, lastOrder: 0, spent: NOTHING },
    launch: { model: `model ${model}`, cwd: '/' },
    from: { turnId: null, anchor: null, fork: false },
    budget: { usd: null, tokens: null },
  });
  const chat = new Chat(plan(), startAgent, {
    keep: (fact) => facts.push(structuredClone(fact)),
    show: ({ message, id, at, text }) =>
      message ? shown.set(message.id, message.text) : shown.set(id, shown.get(id).slice(0, at) + text),
    sleepy: () => undefined,
  });
  const latest = () => new Map(facts.flatMap(({ message }) => (message ? [[message.id, message]] : [])));
  const waiting = () => queued.filter(({ id }) => !latest().has(id));
  const promptOf = (mode) => (message) => ({ message: { ...message }, text: message.text, mode });
  const takenBack = new Set();

  function send(mode) {
    const id = `message ${queued.length + takenBack.size}`;
    queued.push({ id, text: id, role: 'user', status: 'queued', revision: 0, order: 1e14 + queued.length });
    chat.tend(plan(), queued.slice(-1).map(promptOf(mode)));
  }
  const steps = {
    steer: () => send('steer'),
    followUp: () => send('followUp'),
    sendAgain: () => chat.tend(plan(), waiting().map(promptOf('followUp'))),
    takeBack() {
      const message = waiting().at(-1);
      if (message && chat.unqueue(message.id)) takenBack.add(queued.splice(queued.indexOf(message), 1)[0].id);
    },
    changeModel: () => (model++, chat.tend(plan(), [])),
    abort: () => void chat.abort(),
    allow: () => chat.questions.decide(chat.questions.first?.id, { decision: 'allow' }, { name: 'admin' }),
    say: () => agent?.turn && agent.report.append('text', 'assistant', 'word '),
    ask: () => agent?.turn && answers.push(agent.report.ask({ kind: 'command', title: 'ls' })),
    takeSteer: () =>
      agent?.steers.splice(0, 1).forEach(({ text, resolve }) => (heard.push(text), resolve(true))),
    finish: () => agent?.end({ status: 'done' }),
    fail: () => agent?.end({ status: 'failed', error: 'No.' }),
    crash: () => void agent?.stop(),
  };
  return { chat, steps, facts, heard, answers, shown, takenBack, latest, waiting };
}

test('no message is lost or doubled, nothing is left running, and only a person allows', async () => {
  const step = fc.tuple(fc.constantFrom(...Object.keys(stage().steps)), fc.nat(2));
  await fc.assert(
    fc.asyncProperty(fc.array(step, { maxLength: 40, size: 'max' }), async (script) => {
      const { chat, steps, facts, heard, answers, shown, takenBack, latest, waiting } = stage();
      for (const [name, pauses] of script) {
        steps[name]();
        await settle();
        if (pauses) await settle();
      }
      const state = () => facts.findLast(({ state }) => state)?.state;
      for (let round = 0; round < 200 && (waiting().length > 0 || state()?.busy); round++) {
        steps.sendAgain();
        steps.finish();
        await settle();
      }
      await chat.stop(null);

      expect(waiting()).toEqual([]);
      expect(state()).toMatchObject({ busy: false, activity: 'idle', pid: null });
      expect(new Set(heard).size).toBe(heard.length);
      expect(heard.filter((id) => takenBack.has(id) || !latest().has(id))).toEqual([]);
      const messages = [...latest().values()];
      expect(new Set(messages.map(({ order }) => order)).size).toBe(messages.length);
      expect(messages.filter(({ status }) => status === 'running')).toEqual([]);
      expect(new Map(messages.map(({ id, text }) => [id, text]))).toEqual(shown);
      const turns = [...new Map(facts.flatMap(({ turn }) => (turn ? [[turn.id, turn]] : []))).values()];
      expect(turns.map(({ parentId }) => parentId)).toEqual(
        [null, ...turns.map(({ id }) => id)].slice(0, -1),
      );
      expect(turns.filter(({ status }) => status === 'running')).toEqual([]);
      const allowed = (await Promise.all(answers)).filter(({ decision }) => decision === 'allow');
      expect(allowed).toHaveLength(facts.filter(({ decidedBy }) => decidedBy).length);
    }),
    { seed: 6, numRuns: 400 },
  );
});
