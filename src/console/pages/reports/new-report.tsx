import type { VNode } from 'preact';
import { today } from '../../format.ts';
import { go, usePlace } from '../../hooks/location.ts';
import { useMe } from '../../hooks/me.ts';
import { Page } from '../../parts/layout.tsx';
import { movingPeriodOf } from '../../periods.ts';
import { sourceName } from './contents.ts';
import { ReportForm } from './report-form.tsx';
import { cronOf, MONDAY_MORNING } from './schedule.ts';

/** "Send me this" leads here. `of` is the export's path and query. */
export function NewReport(): VNode {
  const { of = '/dealer-claims' } = usePlace().query;
  const { email, financialYearStartMonth } = useMe();
  const [path = '', queryText] = of.split('?');
  const source = path.replace(/\/export$/, '');
  const parameters = new URLSearchParams(queryText);
  const query = Object.fromEntries(
    [...parameters].map(([name, value]) => [
      name,
      parameters.getAll(name).length > 1 ? parameters.getAll(name) : value,
    ]),
  );
  const name = sourceName(source);
  const period = movingPeriodOf(Object.fromEntries(parameters), today(), financialYearStartMonth);
  const terms = {
    name,
    source,
    query,
    period,
    format: 'csv',
    cron: cronOf({ ...MONDAY_MORNING, every: period === 'LAST_MONTH' ? 'MONTH' : 'WEEK' }),
    recipients: [email],
  };
  return (
    <Page title="Send me this" note={name}>
      <div class="card">
        <ReportForm key={of} terms={terms} onDone={() => go('/reports')} />
      </div>
    </Page>
  );
}
