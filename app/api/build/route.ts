// Tells an open page which build the server has now.
import { currentBuild } from '@/app/install/build';

export function GET(): Response {
  return Response.json(currentBuild(), { headers: { 'cache-control': 'no-store' } });
}
