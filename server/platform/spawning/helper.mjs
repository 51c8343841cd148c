// A small process that starts programs for the server, and ends when that lets go of it.
import { start } from './start.mjs';

/** @type {Map<number, () => void>} */
const running = new Map();

process.on('disconnect', () => process.exit());
// A message without a program stops the one with its id.
process.on(
  'message',
  (/** @type {{ id: number, program?: import('./start.mjs').Program }} */ { id, program }) => {
    if (!program) return running.get(id)?.();
    const stop = start(program, (news) => {
      if ('status' in news || 'failure' in news) running.delete(id);
      process.send?.({ id, news });
    });
    running.set(id, stop);
  },
);
process.send?.('ready');
