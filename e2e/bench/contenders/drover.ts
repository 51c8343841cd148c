// Drover as a contender: a shell session made through the API, and a viewer on the socket.
import { clientFor, type Drover } from '../../support/drover';
import { TestViewer } from '../../support/viewer';
import { Shell, SIZE } from '../shell';

export interface DroverContender {
  name: 'Drover';
  url: string;
  token: string;
  workspaceId: string;
  headers?: Record<string, string>;
}

export async function droverContender(drover: Drover): Promise<DroverContender> {
  const { mainWorkspaceId } = await drover.project('bench');
  return { name: 'Drover', url: drover.url, token: drover.token, workspaceId: mainWorkspaceId };
}

export async function connectDrover({
  name,
  url,
  token,
  workspaceId,
  headers,
}: DroverContender): Promise<Shell> {
  const api = clientFor(
    () => url,
    () => token,
  );
  const { id } = await api.call('sessions.create', { workspaceId, ...SIZE });
  const viewer = await TestViewer.attach({ url, token, headers }, id, SIZE.cols, SIZE.rows);
  return new Shell(name, viewer.terminal, {
    isUp: () => viewer.socket.connected,
    close: () => viewer.close(),
  });
}
