// The exports are routes, which services may not import. So whoever calls these services hands them a `FindSource`.
import type { Readable } from 'node:stream';
import type { Actor } from '../../domain/access/actor.ts';
import { dayOf, type DayRange } from '../../domain/calendar/days.ts';
import { isStaff, type User } from '../../domain/people/user.ts';
import type { Refusal } from '../../domain/refusal.ts';
import { daysOfPeriod } from '../../domain/reports/period.ts';
import type { ReportQuery, ReportTerms, ScheduledReport } from '../../domain/reports/report.ts';
import type { AppContext, Call } from '../context.ts';

export interface ExportedFile {
  fileName: string;
  contentType: string;
  content: Readable | Buffer;
  warnings?: string[];
}

/** An export, as a report uses it. */
export interface Source {
  /** Its path, without `/export`. */
  path: string;
  formats: string[];
  /** True if it takes `from` and `to`. */
  takesPeriod: boolean;
  whyCannotRead: (actor: Actor) => Refusal | null;
  /** Does what the export's route does for this caller, with the same checks. */
  open: (call: Call, query: ReportQuery) => Promise<ExportedFile>;
}

export type FindSource = (path: string) => Source | null;

export const daysOfReport = (
  { config }: AppContext,
  { period }: Pick<ReportTerms, 'period'>,
  dueAt: Date,
): Required<DayRange> | null =>
  period && daysOfPeriod(period, dayOf(dueAt, config.TIME_ZONE), config.FINANCIAL_YEAR_START_MONTH);

/** Says why someone cannot get a report, or own it, as they are now. */
export function whyCannotHave(
  user: User | null | undefined,
  source: Source,
  { keyPermissions }: Pick<ScheduledReport, 'keyPermissions'>,
): string | null {
  if (!user?.isActive) return 'This person has been deactivated.';
  if (!isStaff(user)) return 'This person is no longer staff.';
  const actor = { ...user, coveringFor: [], keyPermissions: keyPermissions ?? undefined };
  return source.whyCannotRead(actor)?.message ?? null;
}
