// Installs the programs that the tests need, while the code is being linted and built.
import { install } from '../agents/install';
import { provideBubblewrap } from './bubblewrap';
import { provideSshd } from './pod';
import { providePostgres } from './postgres';

await Promise.all([install('everyday'), providePostgres().then(provideBubblewrap).then(provideSshd)]);
