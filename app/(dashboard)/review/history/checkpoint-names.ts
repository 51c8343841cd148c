// What checkpoints are called.
import type { Checkpoint } from '@/lib/contracts/checkpoints';

export const CHECKPOINT_NAMES: Record<Checkpoint['kind'], string> = {
  start: 'Before the agent started',
  turn: 'Agent’s turn',
  discard: 'Discard',
  rollback: 'Rollback',
};
