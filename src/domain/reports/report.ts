import type { ReportPeriod } from '../../../models/vocabulary.ts';
import type { Sending } from './sending.ts';

type Scalar = string | number | boolean;

/** The parameters of an export. `{ amount: { gt: 5 } }` stands for `amount[gt]=5`, and a list repeats its parameter. */
export type ReportQuery = Record<string, Scalar | Scalar[] | Record<string, Scalar>>;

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
      ? Object.entries(value).map(([key, each]) => [`${name}[${key}]`, String(each)])
      : [value].flat().map((each) => [name, String(each)]),
  );
