// An agent for what no real one does on request. Its prompt is a JSON list of what to send:
// a line as it is, a request (it says the answer that it got), or an update.
import { createInterface } from 'node:readline';

const send = (message) => console.log(JSON.stringify({ jsonrpc: '2.0', ...message }));
const update = ({ sessionId = 'main', ...update }) =>
  send({ method: 'session/update', params: { sessionId, update } });
const say = (text) => update({ sessionUpdate: 'agent_message_chunk', content: { type: 'text', text } });
let answered;

async function play({ prompt }) {
  for (const step of JSON.parse(prompt[0].text)) {
    if (typeof step === 'string') console.log(step);
    else if (step.method) {
      send({ id: 'asked', method: step.method, params: { sessionId: 'main', ...step.params } });
      say(JSON.stringify(await new Promise((resolve) => (answered = resolve))));
    } else update(step);
  }
  return { stopReason: 'end_turn' };
}

const modes = { currentModeId: 'bold', availableModes: ['bold', 'careful'].map((id) => ({ id, name: id })) };
const METHODS = {
  initialize: () => ({ protocolVersion: 1, agentInfo: { name: process.env.STAND_IN_NAME } }),
  'session/new': () => ({ sessionId: 'main', modes }),
  'session/prompt': play,
};

createInterface({ input: process.stdin }).on('line', async (line) => {
  const { id, method, params, result, error } = JSON.parse(line);
  if (!method) answered(result ?? error);
  else if (id !== undefined) send({ id, result: (await METHODS[method]?.(params)) ?? {} });
});
