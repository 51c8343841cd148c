// The connection to Postgres, and bringing its tables up to date.
import { readMigrationFiles } from 'drizzle-orm/migrator';
import { drizzle, type PostgresJsDatabase } from 'drizzle-orm/postgres-js';
import { migrate } from 'drizzle-orm/postgres-js/migrator';
import postgres from 'postgres';
import { codeOf, DroverError } from '@/lib/errors';

export type Database = PostgresJsDatabase;
export type Transaction = Parameters<Parameters<Database['transaction']>[0]>[0];
export type Sql = postgres.Sql | postgres.TransactionSql;
export type Queryable = Database | Transaction;

/** A URL, or the folder of the embedded server's socket. */
export type DatabaseAddress = { url: string } | { socketDir: string };

/** Keys of Postgres advisory locks. */
export const LOCKS = {
  migrations: 4180_001,
  eventOrder: 4180_002,
  firstUser: 4180_003,
  ports: 4180_004,
  people: 4180_090,
  quotas: 4180_093,
  lineage: 4180_080,
  nodes: 4180_100,
  tasks: 4180_101,
  store: 4180_110,
} as const;

/** How a running server's connections show in Postgres. */
export const SERVER_NAME = 'drover';

export const EMBEDDED = { username: 'drover', database: 'postgres', port: 5432 } as const;

function connect(address: DatabaseAddress, options: postgres.Options<Record<string, never>>): postgres.Sql {
  const all = { connect_timeout: 5, onnotice: () => undefined, ...options };
  return 'url' in address
    ? postgres(address.url, all)
    : postgres({ ...all, ...EMBEDDED, host: address.socketDir, ssl: false });
}

/** A longer one is a bulk statement, which is not seen twice. */
const PREPARED_PARAMETERS = 100;

/** drizzle has Postgres describe and plan each statement anew, which costs more than running it. */
function preparing<Client extends postgres.Sql | postgres.TransactionSql>(client: Client): Client {
  const own = {
    unsafe: (text: string, values: never[] = []) =>
      client.unsafe(text, values, { prepare: values.length <= PREPARED_PARAMETERS }),
    begin: (task: (tx: postgres.TransactionSql) => unknown) =>
      (client as postgres.Sql).begin((tx) => task(preparing(tx))),
  };
  return new Proxy(client, {
    get: (_, name) => Reflect.get(Object.hasOwn(own, name) ? own : client, name) as unknown,
  });
}

/** A node that is cut off in mid-transaction must not keep its locks from the others. */
const TRANSACTION_LIMITS =
  // Not a select, after which a transaction could no longer choose its isolation level.
  "set local idle_in_transaction_session_timeout = '10s'; set local statement_timeout = '15s'";

function limiting(client: postgres.Sql, applies: () => boolean): postgres.Sql {
  const begin = (task: (tx: postgres.TransactionSql) => unknown): unknown =>
    client.begin(async (tx) => {
      if (applies()) await tx.unsafe(TRANSACTION_LIMITS);
      return task(tx);
    });
  return new Proxy(client, {
    get: (_, name) => (name === 'begin' ? begin : (Reflect.get(client, name) as unknown)),
  });
}

export interface Connection {
  db: Database;
  client: postgres.Sql;
  /** For when other nodes share the database. */
  limitTransactions(): void;
  /** Runs several statements, with a transaction of their own, on one connection. */
  script(text: string): Promise<unknown[]>;
  close(): Promise<void>;
}

export function openDatabase(address: DatabaseAddress): Connection {
  const client = connect(address, {
    connection: { application_name: SERVER_NAME },
    // Each connection is a Postgres process, so idle ones are let go.
    idle_timeout: 20,
    // In an outage a request should fail with a message, not hang.
    queue_timeout: 5,
    query_timeout: 20,
    backoff: () => 0.2,
  });
  let isLimited = false;
  // An outside one may be behind a pooler, which loses prepared statements.
  const forQueries = 'url' in address ? limiting(client, () => isLimited) : preparing(client);
  return {
    client,
    db: drizzle(forQueries, { casing: 'snake_case' }),
    limitTransactions: () => void (isLimited = true),
    close: () => client.end({ timeout: 2 }),
    async script(text) {
      const own = await client.reserve();
      try {
        return (await own.unsafe(text)).flat();
      } catch (error) {
        await own.unsafe('rollback').catch(() => undefined);
        throw error;
      } finally {
        own.release();
      }
    },
  };
}

/** One connection with no time limits, for long work. */
export function connectAlone(address: DatabaseAddress): postgres.Sql {
  return connect(address, { max: 1, max_lifetime: null, prepare: false });
}

/** The time stamp of the last migration that the database has had, or 0. */
export async function appliedSchema(sql: Sql): Promise<number> {
  const [table] = await sql<{ name: unknown }[]>`select to_regclass('drizzle.__drizzle_migrations') as name`;
  if (!table?.name) return 0;
  const [applied] = await sql<
    { last: string }[]
  >`select max(created_at) as last from drizzle.__drizzle_migrations`;
  return Number(applied?.last);
}

/** `beforeUpgrade` runs only if there are older tables. */
export async function migrateDatabase(
  address: DatabaseAddress,
  migrationsFolder: string,
  beforeUpgrade?: () => Promise<void>,
): Promise<void> {
  const client = connectAlone(address);
  try {
    await client`select pg_advisory_lock(${LOCKS.migrations})`;
    const applied = await appliedSchema(client);
    const newest = readMigrationFiles({ migrationsFolder }).at(-1)?.folderMillis ?? 0;
    if (applied > newest) {
      throw new DroverError(
        'invalid_config',
        'The database was last used by a newer Drover.',
        'Upgrade this one, or go back with `drover restore` and the snapshot from before that upgrade.',
      );
    }
    if (applied > 0 && applied < newest) await beforeUpgrade?.();
    await migrate(drizzle(client), { migrationsFolder });
  } finally {
    await client.end({ timeout: 2 });
  }
}

const OUTAGE_CODES =
  /^(E(CONN\w+|NOENT|PIPE|TIMEDOUT|HOSTUNREACH|NETUNREACH|NOTFOUND|AI_AGAIN)|CONNECT\w+|QUE(UE|RY)_TIMEOUT|08...|57P0.|57014|25P03|53300)$/;

/** Whether a failed query means that Postgres is away, rather than that the query was wrong. */
export function isOutage(error: unknown): boolean {
  const code = codeOf(error) ?? '';
  if (!OUTAGE_CODES.test(code)) return false;
  // Files and other sockets fail with the system's codes too.
  return !code.startsWith('E') || /Failed query|PGSQL/.test(String(error)) || isConnectFailure(error);
}

function isConnectFailure(error: unknown): boolean {
  return error instanceof AggregateError || (error as NodeJS.ErrnoException).syscall === 'connect';
}

/** The row of a statement that always gives one. */
export function onlyRow<Row>([row]: Row[]): Row {
  if (row === undefined) throw new Error('The statement gave no row');
  return row;
}
