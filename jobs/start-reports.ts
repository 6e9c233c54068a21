import { sourceFinder } from '../src/http/reports/sources.ts';
import { ROUTES } from '../src/http/routes.ts';
import { hasReportsDue, startDueReport } from '../src/services/reports/sendings.ts';
import { oneJobWhen, stepByStep, type RelayedJob } from './job.ts';

/** This only stores the deliveries of a report that is due. `deliver-messages` makes the files and mails them. */
export const startReportsJob: RelayedJob = {
  name: 'start-reports',
  pollEveryMs: 1_000,
  waiting: oneJobWhen(hasReportsDue),
  work: stepByStep((context) => startDueReport(context, sourceFinder(ROUTES))),
};
