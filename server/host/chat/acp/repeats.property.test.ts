// Prompts, faults and retries in any order, against an agent that may or may not keep a failed prompt.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { skillsNote } from './kit';
import { Repeats, wordsIn } from './repeats';

const SEEDED = { seed: 6, numRuns: 500 };
const NOTE = skillsNote({ skills: [] });

/** For each try that fails, whether the agent keeps what it was sent. */
const failures = fc.array(fc.boolean(), { maxLength: 3 });
const turnsOf = (text) =>
  fc.record({ text, failures, hasNote: fc.boolean(), isGivenUp: fc.boolean(), hasImage: fc.boolean() });

/** Gives how often the agent has the prompt of each turn that was answered. */
function play(turns) {
  let mark = {};
  const history = [];
  function restart() {
    mark = JSON.parse(JSON.stringify(mark));
    const words = history.map(({ replayed }) => wordsIn({ type: 'text', text: replayed }));
    return new Repeats(mark, words.findLast(Boolean) ?? '');
  }
  let repeats = restart();
  let answered = 0;
  return turns.flatMap(({ text, failures, hasNote, isGivenUp, hasImage }, at) => {
    const input = { text, images: hasImage ? [{ mediaType: 'image/png', base64: String(at) }] : [] };
    function attempt(status, isKept) {
      const sent = repeats.begin(input);
      if (isKept) history.push({ sent, replayed: sent.text + (hasNote ? NOTE : '') });
      repeats.end({ status });
    }
    for (const isKept of failures) {
      attempt('failed', isKept);
      repeats = restart();
    }
    if (isGivenUp) return [];
    attempt('done', true);
    // The same words after a failure are a retry, whoever sends them.
    const unanswered = history.slice(answered);
    answered = history.length;
    return [unanswered.filter(({ sent }) => JSON.stringify(sent) === JSON.stringify(input)).length];
  });
}

test('no prompt is lost, however often the same words are used', () => {
  const turns = fc.array(turnsOf(fc.constantFrom('yes', ' yes\n', 'no', 'Continue.', '')), { maxLength: 8 });
  fc.assert(
    fc.property(turns, (given) => void expect(play(given)).not.toContain(0)),
    SEEDED,
  );
});

test('a prompt with words of its own reaches the agent once', () => {
  const property = fc.property(fc.array(turnsOf(fc.string())), (given) => {
    const counts = play(given.map((turn, at) => ({ ...turn, text: `${turn.text} #${at}\n` })));
    expect(counts).toEqual(given.filter(({ isGivenUp }) => !isGivenUp).map(() => 1));
  });
  fc.assert(property, SEEDED);
});
