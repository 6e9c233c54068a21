import { hasAlertsDue, raiseDueAlerts } from '../src/services/requests/deadlines.ts';
import { whenever, type RelayedJob } from './job.ts';

export const checkDeadlinesJob: RelayedJob = {
  name: 'check-deadlines',
  lookEveryMs: 500,
  waiting: whenever(hasAlertsDue),
  run: raiseDueAlerts,
};
