import { rebuildKpis } from '../src/services/kpis/refresh.ts';
import { sweepStrayFiles } from '../src/services/requests/attachments.ts';
import type { Job } from './job.ts';

/** Each runs on its cron pattern, in TIME_ZONE. */
export const NIGHTLY_JOBS: (Job & { pattern: string })[] = [
  { name: 'rebuild-kpis', pattern: '30 2 * * *', run: rebuildKpis },
  { name: 'sweep-stray-files', pattern: '30 3 * * *', run: sweepStrayFiles },
];
