// The cards about how things stand today. They take no period, because what has waited longest matters most.
import type { VNode } from 'preact';
import { together } from '../../api/queries.ts';
import { route, type RowOf } from '../../api/routes.ts';
import { counted, day, joined, rupees } from '../../format.ts';
import { budgetPage } from '../../links.ts';
import { COUNT, Kpi, merged, useKpi, type Figure } from './kpi.tsx';
import { useView } from './view.ts';

type WaitingRow = RowOf<'GET /kpis/waiting'>;

export function Waiting(): VNode {
  const { cut, claims } = useView();
  const waited = (daysWaiting: keyof WaitingRow['byDays'], colour: string): Figure<WaitingRow> => ({
    of: (row) => row.byDays[daysWaiting],
    unit: COUNT,
    colour,
    pageOf: ({ key }) => claims({ ...cut, waitingAt: key, daysWaiting }),
  });
  return (
    <Kpi
      title="Where claims wait"
      report={useKpi(route('GET /kpis/waiting', cut))}
      file={route('GET /kpis/waiting/export', cut)}
      shape="stacks"
      empty="No claim is waiting."
      heading="Level"
      labelOf={({ key }) => key}
      figures={{
        Claims: {
          of: (row) => row.claims,
          unit: COUNT,
          pageOf: ({ key }) => claims({ ...cut, waitingAt: key }),
        },
        'Up to 7 days': waited('0-7', 'first'),
        '8 to 30 days': waited('8-30', 'second'),
        Longer: waited('over 30', 'alarming'),
      }}
    />
  );
}

export function Unpaid(): VNode {
  const { cut, claims } = useView();
  const pageOf = ({ key }: { key: string | null }): string => claims({ ...cut, daysSinceApproval: key });
  return (
    <Kpi
      title="Unpaid, by days since approval"
      report={useKpi(route('GET /kpis/ageing', cut))}
      file={route('GET /kpis/ageing/export', cut)}
      empty="Nothing is owed."
      heading="Since approval"
      labelOf={({ key }) => `${key?.replace('-', ' to ').replace('over', 'Over') ?? ''} days`}
      figures={{
        Claims: { of: (row) => row.claims, unit: COUNT, pageOf },
        'Still to pay': { of: (row) => row.amount, colour: 'first', pageOf },
      }}
    />
  );
}

const LISTED = 25;

/** A company in which nothing will lapse does not see this card. */
export function Lapsing(): VNode | null {
  const { region, ...otherFilters } = useView().cut;
  const reports = together(
    useKpi(route('GET /kpis/expiring-allocations', { region, limit: LISTED })),
    useKpi(route('GET /kpis/expiring-allocations', { region, groupBy: 'day', limit: 3 })),
  );
  const days = reports.data?.[1].data;
  if (!days?.length && !reports.error) return null;
  const pageOf = ({ key }: { key: string }): string => budgetPage(key);
  return (
    <Kpi
      title="Allocations that will lapse unused"
      note={joined(
        ...(days ?? []).map(
          (row) =>
            `${rupees(row.available)} in ${counted(row.allocations, 'allocation')} after ${day(row.key)}`,
        ),
        reports.data?.[0].data.length === LISTED && `The first ${LISTED} are listed, and a download has all`,
        Object.keys(otherFilters).length > 0 && 'Of the filters, only the region applies',
      )}
      report={merged(reports, ([{ data }]) => data)}
      file={route('GET /kpis/expiring-allocations/export', { region })}
      heading="Allocation"
      labelOf={({ key, name }) => name ?? key}
      noteOf={({ key, expiresOn }) => joined(key, `until ${day(expiresOn)}`)}
      figures={{
        Unused: { of: (row) => row.available, colour: 'second', pageOf },
        Allocated: { of: (row) => row.amount, pageOf },
      }}
    />
  );
}
