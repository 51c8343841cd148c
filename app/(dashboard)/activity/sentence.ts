// The shape of an event's sentence.

/** Read as: actor, `before`, what the event is about, `after`. Without `before`, the subject comes first. */
export interface Sentence {
  before?: string;
  after?: string;
  /** More about it, on a line of its own. */
  detail?: string;
}

export type Data = (field: string) => string;
