// A form that an agent or one of its MCP servers wants filled in, asked a field at a time.
import type {
  CreateElicitationRequest,
  CreateElicitationResponse,
  ElicitationContentValue,
  ElicitationSchema,
} from '@agentclientprotocol/sdk/unstable';
import type { Question } from '../driver';
import type { Decision } from '../protocol';
import { dig, textAt } from './rpc';

type Ask = (question: Question) => Promise<Decision>;

/** Claude Code and Codex follow a choice with a field like this, for an answer of one's own. */
const OWN_ANSWER = ['_custom', '_note'];

/** Values by their labels. */
function choicesOf(field: unknown): Map<string, string> {
  const source = dig(field, 'items') ?? field;
  const listed = dig(source, 'oneOf') ?? dig(source, 'anyOf') ?? dig(source, 'enum');
  return new Map(
    (Array.isArray(listed) ? listed : []).map((choice: unknown) => {
      const value = textAt(choice) ?? textAt(choice, 'const') ?? '';
      return [textAt(choice, 'title') ?? value, value];
    }),
  );
}

/** Undefined when the answer does not fit the field. */
function valueOf(field: unknown, answer: string): ElicitationContentValue | undefined {
  const type = textAt(field, 'type');
  const choices = choicesOf(field);
  if (type === 'boolean') return answer === 'Yes' ? true : answer === 'No' ? false : undefined;
  if (type === 'number' || type === 'integer') {
    const number = answer.trim() ? Number(answer) : NaN;
    return (type === 'integer' ? Number.isInteger(number) : Number.isFinite(number)) ? number : undefined;
  }
  if (type !== 'array') return choices.size ? choices.get(answer) : answer;
  const labels = choices.has(answer) ? [answer] : answer.split(',').map((label) => label.trim());
  const values = labels.flatMap((label) => choices.get(label) ?? []);
  return values.length === labels.length ? values : undefined;
}

function questionFor(message: string, name: string, field: unknown, isAlone: boolean): Question {
  const type = textAt(field, 'type');
  const options = type === 'boolean' ? ['Yes', 'No'] : [...choicesOf(field).keys()];
  const about = [textAt(field, 'title'), textAt(field, 'description')].filter(Boolean).join(': ') || name;
  const hint = type === 'array' ? '\nFor several, type them with commas between.' : '';
  return {
    kind: 'question',
    title: isAlone ? message : about,
    detail: (isAlone ? about : message) + hint,
    options,
    takesText: !options.length || type === 'array',
  };
}

export async function fillIn(
  request: CreateElicitationRequest,
  ask: Ask,
): Promise<CreateElicitationResponse> {
  if (request.mode !== 'form') return { action: 'decline' };
  const { properties = {}, required } = request.requestedSchema as ElicitationSchema;
  const ownAnswerOf = (name: string): string | undefined =>
    OWN_ANSWER.map((suffix) => name + suffix).find(
      (other) => choicesOf(properties[name]).size > 0 && properties[other]?.type === 'string',
    );
  const companions = new Set(Object.keys(properties).map(ownAnswerOf));
  const names = Object.keys(properties).filter((name) => !companions.has(name));
  if (!names.length) {
    const { decision } = await ask({ kind: 'question', title: request.message });
    return decision === 'allow' ? { action: 'accept', content: {} } : { action: 'decline' };
  }

  const content = new Map<string, ElicitationContentValue>();
  for (const name of names) {
    const own = ownAnswerOf(name);
    const question = questionFor(request.message, name, properties[name], names.length === 1);
    question.takesText ||= own !== undefined;
    for (let problem = ''; ;) {
      const { decision, answer = '' } = await ask({ ...question, detail: problem + question.detail });
      if (decision === 'deny') return { action: 'decline' };
      if (!answer && !required?.includes(name)) break;
      const value = valueOf(properties[name], answer);
      if (value !== undefined) content.set(name, value);
      else if (own && answer) content.set(own, answer);
      else {
        problem = `That answer does not fit. ${question.options?.length ? 'Choose from the list' : 'Give a number'}.\n`;
        continue;
      }
      break;
    }
  }
  return { action: 'accept', content: Object.fromEntries(content) };
}
