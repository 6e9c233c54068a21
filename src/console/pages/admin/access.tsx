import type { VNode } from 'preact';
import { useAll } from '../../api/queries.ts';
import type { User } from '../../api/types.ts';
import { ApiKeys, Sessions } from '../../parts/credentials.tsx';
import { AdminPage } from './admin-page.tsx';

export function EveryonesAccess(): VNode {
  const holders = new Map(
    useAll<User>('/users').data?.map(({ userId, displayName }) => [userId, displayName]),
  );
  return (
    <AdminPage title="Keys and sessions">
      <ApiKeys holders={holders} />
      <Sessions holders={holders} />
    </AdminPage>
  );
}
