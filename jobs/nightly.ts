import { rebuildKpis } from '../src/services/kpis/refresh.ts';
import { sweepStrayFiles } from '../src/services/requests/attachments.ts';
import type { NightlyJob } from './job.ts';

export const NIGHTLY_JOBS: NightlyJob[] = [
  { name: 'rebuild-kpis', hour: 2, minute: 30, work: rebuildKpis },
  { name: 'sweep-stray-files', hour: 3, minute: 30, work: sweepStrayFiles },
];
