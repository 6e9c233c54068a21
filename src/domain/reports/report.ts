import type { ReportPeriod } from '../../../models/vocabulary.ts';
import type { Sending } from './sending.ts';

type Scalar = string | number | boolean;
type Values = Scalar | Scalar[];

/** The parameters of an export. `{ amount: { gt: 5 } }` stands for `amount[gt]=5`, and a list repeats its parameter. */
export type ReportQuery = Record<string, Values | Record<string, Values>>;

/** What the owner of a report chooses. */
export interface ReportTerms {
  name: string;
  /** The path of an export, without `/export`. */
  source: string;
  query: ReportQuery;
  period: ReportPeriod | null;
  format: string;
  cron: string;
  /** People are kept by id, so that the mail follows a change of address. */
  recipientIds: string[];
}

/** An export that is mailed on a schedule. */
export interface ScheduledReport extends ReportTerms {
  reportId: string;
  ownerId: string;
  /** Set if it was last saved with an API key that is limited to these. Its files then hold no more than they allow. */
  keyPermissions: string[] | null;
  nextRunAt: Date;
  lastSending: Sending | null;
  /** When it was last sent on request, for the limit on that. */
  requestedAt: Date[];
  createdAt: Date;
}

/** Gives a query as the names and values of a URL. */
export const parametersOf = (query: ReportQuery): [name: string, value: string][] =>
  Object.entries(query).flatMap(([name, value]): [string, string][] =>
    typeof value === 'object' && !Array.isArray(value)
      ? Object.entries(value).flatMap(([key, each]) => parametersOf({ [`${name}[${key}]`]: each }))
      : [value].flat().map((each) => [name, String(each)]),
  );

const mailingOf = ({ source, query, period, format, cron }: ReportTerms): string =>
  JSON.stringify([source, parametersOf(query).sort(), period, format, cron]);

/** Warns of each other report that brings one of the same people the same file at the same time. */
export const duplicateWarnings = (report: ScheduledReport, all: ScheduledReport[]): string[] =>
  all
    .filter(
      (other) =>
        other.reportId !== report.reportId &&
        mailingOf(other) === mailingOf(report) &&
        other.recipientIds.some((id) => report.recipientIds.includes(id)),
    )
    .map(
      ({ name }) =>
        `Your report “${name}” already sends this at the same time, so someone will get it twice.`,
    );
