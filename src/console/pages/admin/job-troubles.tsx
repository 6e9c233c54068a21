import type { VNode } from 'preact';
import { useApi } from '../../api/queries.ts';
import { route } from '../../api/routes.ts';
import { Loaded } from '../../parts/states.tsx';

export const NO_WORKER =
  'No worker is running, so KPIs, mail and all other jobs wait. Tell whoever runs the server.';

/** Set-up opens on its checklist, which would otherwise say "Done" throughout while nothing is being done. */
export const JobTroubles = (): VNode => (
  <Loaded from={useApi(route('GET /jobs'), { pollMs: () => 10_000 })} isQuiet>
    {({ data, meta }) => {
      const failing = data.filter(({ isFailing }) => isFailing);
      const troubles =
        meta.workersAlive === 0 ? [NO_WORKER] : failing.map(({ purpose }) => `${purpose} keeps failing.`);
      return (
        <>
          {troubles.length > 0 && (
            <p class="notice bad">
              {troubles.join(' ')} <a href="#/admin/jobs">See the jobs</a>
            </p>
          )}
        </>
      );
    }}
  </Loaded>
);
