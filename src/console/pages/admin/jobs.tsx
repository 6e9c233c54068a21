import type { VNode } from 'preact';
import { useApi } from '../../api/queries.ts';
import { route } from '../../api/routes.ts';
import { counted, time } from '../../format.ts';
import { Named, Table } from '../../parts/layout.tsx';
import { Loaded } from '../../parts/states.tsx';
import { AdminPage } from './admin-page.tsx';
import { NO_WORKER } from './job-troubles.tsx';

const Workers = ({ alive }: { alive: number }): VNode =>
  alive > 0 ? <p>{counted(alive, 'worker')} running.</p> : <p class="notice bad">{NO_WORKER}</p>;

export const Jobs = (): VNode => (
  <AdminPage title="Background jobs">
    <div class="card">
      <Loaded from={useApi(route('GET /jobs'), { pollMs: () => 10_000 })}>
        {({ data, meta }) => (
          <>
            <Workers alive={meta.workersAlive} />
            <Table
              rows={data}
              columns={{
                Job: ({ purpose, name, isFailing }) => (
                  <>
                    <Named name={purpose} note={name} />
                    {isFailing && <small class="fault">It keeps failing</small>}
                  </>
                ),
                'Last success': ({ lastSuccessAt }) => (lastSuccessAt ? time(lastSuccessAt) : 'None yet'),
                'Last failure': ({ lastFailureAt, lastError }) =>
                  lastFailureAt ? <Named name={time(lastFailureAt)} note={lastError} /> : 'None',
              }}
            />
          </>
        )}
      </Loaded>
    </div>
  </AdminPage>
);
