import { dayOf, formatDay, HOUR_MS, type DayRange } from '../calendar/days.ts';
import type { MailContent } from '../messages/mail.ts';
import type { User } from '../people/user.ts';
import { parametersOf, type ScheduledReport } from './report.ts';
import type { Sending } from './sending.ts';

interface Circumstances {
  owner: User;
  reader: User;
  /** The days of the report's period, if it has one. */
  days: Required<DayRange> | null;
  /** What the export says about its own file, such as that its figures are behind. */
  fileWarnings: string[];
  now: Date;
  zone: string;
  publicUrl: string;
}

function latenessOf({ dueAt, missedSince }: Sending, { now, zone }: Circumstances): string[] {
  const dayIn = (instant: Date): string => formatDay(dayOf(instant, zone));
  if (missedSince)
    return [
      `Claimflow could not send this report when it was due, from ${dayIn(missedSince)} on. This one mail makes up for all the times that were missed, and is that of ${dayIn(dueAt)}.`,
    ];
  return now.getTime() - dueAt.getTime() > HOUR_MS
    ? [`This report is late. It was due on ${dayIn(dueAt)}.`]
    : [];
}

export function reportMailOf(report: ScheduledReport, sending: Sending, facts: Circumstances): MailContent {
  const { owner, reader, days, fileWarnings, publicUrl } = facts;
  const filters = parametersOf(report.query).map(([name, value]) => `${name} = ${value}`);
  const isOwner = owner.userId === reader.userId;
  return {
    heading: days ? `${report.name}, ${formatDay(days.from)} to ${formatDay(days.to)}` : report.name,
    paragraphs: [
      `The report is attached. It holds what you may see${reader.regions.length > 0 ? `, in ${reader.regions.join(', ')}` : ''}.`,
      ...(filters.length > 0 ? [`Its filters: ${filters.join('; ')}.`] : []),
    ],
    warnings: [...latenessOf(sending, facts), ...fileWarnings],
    button: isOwner
      ? { label: 'See your reports', url: `${publicUrl}/#/reports` }
      : { label: 'Open Claimflow', url: `${publicUrl}/#/` },
    footer: isOwner
      ? 'You scheduled this report, and can change or delete it.'
      : `${owner.displayName} scheduled this report. If you do not want it, write to ${owner.email}.`,
  };
}
