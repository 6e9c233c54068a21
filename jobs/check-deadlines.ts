import { hasAlertsDue, raiseDueAlerts } from '../src/services/workflows/deadlines.ts';
import { oneJobWhen, type RelayedJob } from './job.ts';

export const checkDeadlinesJob: RelayedJob = {
  name: 'check-deadlines',
  pollEveryMs: 500,
  waiting: oneJobWhen(hasAlertsDue),
  work: raiseDueAlerts,
};
