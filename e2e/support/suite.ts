// What the Vitest files that need a server share.
import postgres from 'postgres';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { dataPaths } from '../../server/platform/config';
import { clientFor, Drover, type DroverOptions, PASSWORD } from './drover';
import { TestViewer } from './viewer';

/** One Drover for the tests of a file or a group. */
export function useDrover(options: DroverOptions = {}, prepare?: (drover: Drover) => unknown) {
  const drover = new Drover(options);
  beforeAll(async () => {
    await prepare?.(drover);
    await drover.serve();
  });
  afterAll(() => drover.dispose());
  return drover;
}

/** A viewer that goes when the test ends. */
export async function watch(...args: Parameters<typeof TestViewer.attach>) {
  const viewer = await TestViewer.attach(...args);
  onTestFinished(() => viewer.close());
  return viewer;
}

/** What a call was refused with. It fails if the call works. */
export function refusal(call: Promise<unknown>) {
  return call.then(
    (answer) => Promise.reject(new Error(`Not refused: ${JSON.stringify(answer)}`)),
    ({ code, message, hint }) => ({ code, message, hint }),
  );
}

export async function inDatabase<Result>(drover: Drover, query: (sql: postgres.Sql) => Promise<Result>) {
  const sql = postgres({
    host: dataPaths(drover.dataDir).socketDir,
    username: 'drover',
    database: 'postgres',
  });
  return query(sql).finally(() => sql.end());
}

/** Another user, whose id is their name. It takes the admin's hash, since making one is slow on purpose. */
export async function addUser(drover: Drover, username: string, role: string) {
  await inDatabase(
    drover,
    (sql) => sql`insert into users (id, username, password_hash, role)
      select ${username}, ${username}, password_hash, ${role} from users where username = 'admin'`,
  );
  const token = await drover.logIn(PASSWORD, username);
  return { url: drover.url, token, api: apiWith(drover, token) };
}

export function apiWith(drover: Drover, token: string) {
  return clientFor(
    () => drover.url,
    () => token,
  );
}
