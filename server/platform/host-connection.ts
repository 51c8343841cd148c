// One connection to the host: requests with their answers, and the frames of viewers.
import type { Socket } from 'node:net';
import { DroverError } from '@/lib/errors';
import type { ChatNews, HostMessage, MethodName, ParamsOf, ResultOf } from '../host/protocol';
import type { ViewerSink } from '../host/viewer';
import { encodeFrame, encodeMessage, FRAME, frameReader } from '../host/wire';

export interface ViewerListener extends ViewerSink {
  refused(error: DroverError): void;
}

export interface ConnectionListener {
  viewer(channel: number): ViewerListener | undefined;
  change(change: Extract<HostMessage, { kind: 'change' | 'service' }>): void;
  chat(news: ChatNews): void;
  closed(): void;
}

export function hostUnavailable(): DroverError {
  return new DroverError(
    'host_unavailable',
    'The host, which runs the sessions, cannot be reached.',
    'Drover starts a new one by itself. If this lasts, see host.log in the data folder.',
  );
}

export class HostConnection {
  private readonly waiting = new Map<number, PromiseWithResolvers<unknown>>();
  private lastId = 0;

  constructor(
    private readonly socket: Socket,
    private readonly listener?: ConnectionListener,
  ) {
    socket.on(
      'data',
      frameReader((type, channel, payload) => this.receive(type, channel, payload.toString())),
    );
    socket.on('error', () => socket.destroy());
    socket.on('close', () => {
      for (const request of this.waiting.values()) request.reject(hostUnavailable());
      listener?.closed();
    });
  }

  request<Name extends MethodName>(method: Name, params: ParamsOf<Name>): Promise<ResultOf<Name>> {
    if (this.socket.destroyed) return Promise.reject(hostUnavailable());
    const answer = Promise.withResolvers<unknown>();
    this.waiting.set(++this.lastId, answer);
    this.socket.write(encodeMessage({ id: this.lastId, method, params }));
    return answer.promise as Promise<ResultOf<Name>>;
  }

  /** A request whose answer does not matter. */
  tell<Name extends MethodName>(method: Name, params: ParamsOf<Name>): void {
    this.socket.write(encodeMessage({ id: 0, method, params }));
  }

  input(channel: number, data: string | Uint8Array): void {
    this.socket.write(encodeFrame(FRAME.input, channel, data));
  }

  acknowledge(channel: number, length: number): void {
    this.socket.write(encodeFrame(FRAME.ack, channel, String(length)));
  }

  close(): void {
    this.socket.destroy();
  }

  private receive(type: number, channel: number, text: string): void {
    if (type === FRAME.output) {
      this.listener?.viewer(channel)?.output(text);
    } else if (type === FRAME.snapshot) {
      const end = text.indexOf('\n');
      const [cols = 0, rows = 0] = text.slice(0, end).split(' ').map(Number);
      this.listener?.viewer(channel)?.snapshot({ cols, rows }, text.slice(end + 1));
    } else if (type === FRAME.message) {
      this.handle(JSON.parse(text) as HostMessage);
    }
  }

  private handle(message: HostMessage): void {
    switch (message.kind) {
      case 'answer': {
        const request = this.waiting.get(message.id);
        this.waiting.delete(message.id);
        return message.error
          ? request?.reject(DroverError.from(message.error))
          : request?.resolve(message.result);
      }
      case 'change':
      case 'service':
        return this.listener?.change(message);
      case 'chat':
        return this.listener?.chat(message);
      case 'exit':
        return this.listener?.viewer(message.viewer)?.exit(message.exitCode);
      case 'refused':
        return this.listener?.viewer(message.viewer)?.refused(DroverError.from(message.error));
    }
  }
}
