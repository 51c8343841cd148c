// Bounds on everything that a program can grow by printing. Lengths count UTF-16 units.

export const SCREEN_LIMITS = {
  /** A longer sequence is dropped. This leaves room for a 1.5 MB copy through OSC 52. */
  sequenceChars: 2 * 1024 * 1024,
  /** REP is used to fill a row; this is four of the widest. */
  repeatCount: 4096,
  /** Marks in a row. Unicode's stream-safe text format allows 30. */
  combiningMarks: 32,
  /** A longer title is cut. Tabs and cards show far less. */
  titleChars: 1024,
  /** A longer status or notification is cut. The status protocol allows 2048 bytes. */
  messageChars: 2048,
  /** A longer link shows as plain text. Web servers commonly refuse addresses past 8 KB. */
  linkChars: 8192,
  /** Past this the oldest links become plain text in snapshots. It holds one for each line of scrollback. */
  linkTableChars: 2 * 1024 * 1024,
  /** Colours or capabilities named in one sequence: twice the whole palette. */
  itemsPerSequence: 512,
} as const;
