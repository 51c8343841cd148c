// The shape of an event's sentence.

/** Read as: actor, `before`, what the event is about, `after`. Without `before`, the subject comes first. */
export interface Sentence {
  before?: string;
  after?: string;
  /** More about it, on a line of its own. */
  detail?: string;
}

export type Data = (field: string) => string;

const COMPLETE = [
  /^(user|team|invitation|key|quota|audit|backup|webhook|node|pod|channel|extension|ext|file)\./,
  /^project\.copy_/,
  // What is deleted has no page to link to.
  /^(task|plan|schedule|standing)\.deleted$/,
];

/** Whether the sentence of this type of event names what it is about by itself, and so takes no subject. */
export function isComplete(type: string): boolean {
  return COMPLETE.some((pattern) => pattern.test(type));
}
