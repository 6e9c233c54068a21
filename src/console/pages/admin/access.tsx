import type { VNode } from 'preact';
import { useAll } from '../../api/queries.ts';
import { route } from '../../api/routes.ts';
import { ApiKeys, Sessions } from '../../parts/credentials.tsx';
import { Loaded } from '../../parts/states.tsx';
import { AdminPage } from './admin-page.tsx';

export const EveryonesAccess = (): VNode => (
  <AdminPage title="Keys and sessions">
    <Loaded from={useAll(route('GET /users'))}>
      {(users) => {
        const holders = new Map(users.map(({ userId, displayName }) => [userId, displayName]));
        return (
          <>
            <ApiKeys holders={holders} />
            <Sessions holders={holders} />
          </>
        );
      }}
    </Loaded>
  </AdminPage>
);
