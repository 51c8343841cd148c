// pi's RPC mode: commands with their responses, and the events between them.
import type {
  JsonAgentSessionEvent,
  RpcCommand,
  RpcExtensionUIRequest,
  RpcResponse,
} from '@earendil-works/pi-coding-agent';
import type { Wire } from '../driver';

export type PiEvent =
  JsonAgentSessionEvent | RpcExtensionUIRequest | { type: 'extension_error'; error: string };

type DataOf<Type> =
  Extract<RpcResponse, { command: Type; success: true }> extends { data: infer Data } ? Data : undefined;

export type Call = <Command extends RpcCommand>(command: Command) => Promise<DataOf<Command['type']>>;

export function connect(wire: Wire, onEvent: (event: PiEvent) => void): Call {
  const waiting = new Map<string, PromiseWithResolvers<unknown>>();
  let lastId = 0;
  wire.listen((value) => {
    if (value.type !== 'response') return onEvent(value as PiEvent);
    const request = waiting.get(String(value.id));
    waiting.delete(String(value.id));
    if (value.success) request?.resolve(value.data);
    else request?.reject(new Error(String(value.error)));
  });
  return <Command extends RpcCommand>(command: Command) => {
    const [id, request] = [String(++lastId), Promise.withResolvers<unknown>()];
    waiting.set(id, request);
    wire.send({ ...command, id });
    return request.promise as Promise<DataOf<Command['type']>>;
  };
}
