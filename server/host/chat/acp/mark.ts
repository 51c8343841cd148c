// What the driver must remember from one process of an agent to the next. It is kept in the anchor.

export interface Mark {
  /** The agent has had a prompt, so there is something to lose. */
  prompted?: boolean;
  /** Hashes of the user's latest texts. */
  said?: string[];
  /** A hash of the prompt whose turn is running, or has failed. */
  unanswered?: string;
  /** The agent's running cost: the latest, and the one that its process began with. */
  cost?: number;
  costAtStart?: number;
  /** A hash of the list of skills that the agent was last given. */
  skills?: string;
  /** Hashes of the parts of a briefing that it has. */
  briefed?: string[];
  /** Commands are announced some time after the start, and not always. */
  compacts?: boolean;
  /** What the agent had before this chat chose otherwise. */
  replaced?: { model?: string; thinking?: string };
}

export function readMark(text: string | null | undefined): Mark {
  return JSON.parse(text ?? '{}') as Mark;
}
