// Adds backups of today's schema to those that the tests open: `node --import tsx e2e/backup-fixtures.ts NAME`.
import { join } from 'node:path';
import { fill, PASSPHRASE } from './support/backups';
import { CHECKOUT, Drover } from './support/drover';

const stem = join(CHECKOUT, 'e2e/fixtures/backups', process.argv[2]);
const drover = await Drover.start({ args: ['--node-name', 'fixture'] });
try {
  await fill(drover);
  console.log(await drover.cli(['export', `${stem}-plain.drover-backup`, '--team', 'web']));
  console.log(
    await drover.cli(['export', `${stem}-secrets.drover-backup`, '--secrets'], { input: PASSPHRASE }),
  );
} finally {
  await drover.dispose();
}
