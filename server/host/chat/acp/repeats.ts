// An agent cannot take back a turn. If it has kept the prompt of one that failed, a retry must not give it a second.
import { createHash } from 'node:crypto';
import type { ContentBlock } from '@agentclientprotocol/sdk/unstable';
import type { Ending, Input } from '../driver';
import { withoutBriefingNote } from './briefing';
import { withoutSkillsNote } from './kit';
import type { Mark } from './mark';

const GO_ON = 'Continue.';
/** A replay ends with one of these, unless the agent has lost as many in a row. */
const REMEMBERED = 8;

const hashOf = (text: string): string =>
  createHash('sha256').update(text.trim()).digest('base64url').slice(0, 16);

/** The user's own words in a part of the history that an agent replays, or else nothing. */
export function wordsIn(replayed: ContentBlock): string {
  const words = replayed.type === 'text' ? withoutBriefingNote(withoutSkillsNote(replayed.text)).trim() : '';
  return words === GO_ON ? '' : words;
}

export class Repeats {
  private isKept: boolean;

  /** `lastWords` are the last that the agent has replayed. */
  constructor(
    private readonly mark: Mark,
    lastWords: string,
  ) {
    this.isKept = lastWords !== '' && hashOf(lastWords) === mark.said?.at(-1);
  }

  /** Gives what to send. When in doubt that is the prompt, since twice is better than never. */
  begin(input: Input): Input {
    const { mark, isKept } = this;
    const whole = hashOf(JSON.stringify(input));
    this.isKept = false;
    if (mark.unanswered === whole) return isKept ? { text: GO_ON, images: [] } : input;
    // In a replay, the same words from an earlier turn could be taken for these.
    mark.unanswered = mark.said?.includes(hashOf(input.text)) ? undefined : whole;
    this.note(input);
    return input;
  }

  /** After a steer, a retry no longer repeats the prompt. */
  steered(input: Input): void {
    delete this.mark.unanswered;
    this.note(input);
  }

  end({ status }: Ending): void {
    if (status !== 'failed') delete this.mark.unanswered;
  }

  private note({ text }: Input): void {
    if (text.trim() && text.trim() !== GO_ON)
      this.mark.said = [...(this.mark.said ?? []), hashOf(text)].slice(-REMEMBERED);
    else delete this.mark.unanswered;
  }
}
