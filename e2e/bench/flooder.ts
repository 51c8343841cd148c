// A process that watches a flooding session, as a second browser tab would. Its parsing delays no measured key.
import { type Contender, connect } from './contenders';
import type { Shell } from './shell';

export type FloodOrder = { contender: Contender; path: string } | 'stop';

const shells = new Map<string, Shell>();
let flooding: Shell | undefined;

process.on('disconnect', () => process.exit());
process.on('message', async (order: FloodOrder) => {
  if (order === 'stop') {
    flooding?.type('\x03');
    await flooding?.prompt();
  } else {
    flooding = shells.get(order.contender.name) ?? (await connect(order.contender));
    shells.set(flooding.name, flooding);
    await flooding.flood(order.path);
  }
  process.send!('done');
});
