// Makes one data folder before a run, for each test's Drover to copy. A first start costs more than all the rest
// of many a test: initdb, the migrations, and two password hashes.
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { Drover } from './drover';
import { providePostgres } from './postgres';

export default async function makeTemplate() {
  process.env.TEST_POSTGRES = (await providePostgres()) ?? '';
  const drover = await Drover.start();
  // So that Next.js is in the compile cache too, which a server writes as it ends.
  await (await fetch(`${drover.url}/login`)).text();
  await drover.cli(['stop', '--all']);
  // Tests kill processes, which loses nothing that was written. Only a real power cut would.
  appendFileSync(join(drover.dataDir, 'postgres', 'postgresql.conf'), 'fsync = off\n');
  process.env.TEMPLATE_DROVER = JSON.stringify({ dataDir: drover.dataDir, token: drover.token });
  return () => drover.dispose();
}
