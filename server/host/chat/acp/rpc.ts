// JSON-RPC over an agent's wire. The protocol's SDK gives only types here: its code would bring zod into the host.
import type { Wire } from '../driver';

export const METHOD_NOT_FOUND = -32601;
const INTERNAL_ERROR = -32603;

export class RpcError extends Error {
  constructor(
    readonly code: number,
    message: string,
    readonly data?: unknown,
  ) {
    super(message);
  }
}

/** The value at a path, in the parts of a message that have no fixed shape. */
export function dig(value: unknown, ...path: string[]): unknown {
  return path.reduce(
    (inner, key) =>
      inner && typeof inner === 'object' ? (inner as Record<string, unknown>)[key] : undefined,
    value,
  );
}

export function textAt(value: unknown, ...path: string[]): string | undefined {
  const found = dig(value, ...path);
  return typeof found === 'string' ? found : undefined;
}

/** Zero for anything but a positive number. */
export function amountAt(value: unknown, ...path: string[]): number {
  const found = dig(value, ...path);
  return typeof found === 'number' && Number.isFinite(found) && found > 0 ? found : 0;
}

export interface Handlers {
  notified(method: string, params: unknown): void;
  requested(method: string, params: unknown, withdrawn: AbortSignal): Promise<object>;
}

export interface Rpc {
  call<Result>(method: string, params: object): Promise<Result>;
  notify(method: string, params: object): void;
}

export function connect(wire: Wire, handlers: Handlers): Rpc {
  const calls = new Map<unknown, (response: Record<string, unknown>) => void>();
  const answering = new Map<unknown, AbortController>();
  let lastId = 0;
  const send = (message: object): void => wire.send({ jsonrpc: '2.0', ...message });

  async function answer(id: unknown, method: string, params: unknown): Promise<void> {
    const controller = new AbortController();
    answering.set(id, controller);
    try {
      send({ id, result: await handlers.requested(method, params, controller.signal) });
    } catch (error) {
      const code = error instanceof RpcError ? error.code : INTERNAL_ERROR;
      send({ id, error: { code, message: textAt(error, 'message') ?? '' } });
    } finally {
      answering.delete(id);
    }
  }

  wire.listen((message) => {
    const { id, method, params } = message;
    if (typeof method !== 'string') calls.get(id)?.(message);
    else if (id !== undefined) void answer(id, method, params);
    else if (method === '$/cancel_request') answering.get(dig(params, 'requestId'))?.abort();
    else handlers.notified(method, params);
  });

  return {
    call<Result>(method: string, params: object) {
      const id = ++lastId;
      return new Promise<Result>((resolve, reject) => {
        calls.set(id, ({ result, error }) => {
          calls.delete(id);
          if (!error) return resolve((result ?? {}) as Result);
          reject(
            new RpcError(Number(dig(error, 'code')), textAt(error, 'message') ?? '', dig(error, 'data')),
          );
        });
        send({ id, method, params });
      });
    },
    notify: (method, params) => send({ method, params }),
  };
}
