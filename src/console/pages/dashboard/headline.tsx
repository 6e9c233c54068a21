import type { VNode } from 'preact';
import { together } from '../../api/queries.ts';
import { route, type RowOf } from '../../api/routes.ts';
import { rupees, sumOf } from '../../format.ts';
import { Loaded } from '../../parts/states.tsx';
import { CatchingUp, COUNT, Linked, MONEY, useKpi, useKpiIf, type Unit } from './kpi.tsx';
import { useView, type ClaimFilters } from './view.ts';

interface Reports {
  statuses: RowOf<'GET /kpis/pipeline'>[];
  ages: RowOf<'GET /kpis/ageing'>[];
}

const total =
  (figure: 'claims' | 'approvedBudget' | 'utilizedBudget' | 'payableAmount' | 'recoveredAmount') =>
  ({ statuses }: Reports): number =>
    sumOf(statuses.map((row) => row[figure]));

const HEADLINES: Record<string, { of: (reports: Reports) => number; unit?: Unit; only?: ClaimFilters }> = {
  Claims: { of: total('claims'), unit: COUNT },
  Approved: { of: total('approvedBudget') },
  Spent: { of: total('utilizedBudget') },
  "Company's share": { of: total('payableAmount'), only: { status: ['APPROVED'] } },
  'Still to pay': {
    of: ({ ages }) => sumOf(ages.map(({ amount }) => amount)),
    only: { settlementState: ['AWAITING_INVOICE', 'AWAITING_CREDIT_NOTE'] },
  },
};

function changeInWords(now: number, before: number): string {
  if (now === before) return 'The same as';
  if (before === 0) return 'Up from';
  const percent = Math.round((100 * Math.abs(now - before)) / before);
  return `${now > before ? '▲ Up' : '▼ Down'} ${percent === 0 ? 'under 1' : COUNT.exact(percent)}% from`;
}

export function Headline(): VNode {
  const { query, before, claims } = useView();
  const earlier = { ...query, ...before };
  const from = together(
    useKpi(route('GET /kpis/pipeline', query)),
    useKpi(route('GET /kpis/ageing', query)),
    useKpiIf(before !== null, route('GET /kpis/pipeline', earlier)),
    useKpiIf(before !== null, route('GET /kpis/ageing', earlier)),
  );
  return (
    <Loaded from={from}>
      {(reports) => {
        const now = { statuses: reports[0].data, ages: reports[1].data };
        const then = { statuses: reports[2].data, ages: reports[3].data };
        return (
          <>
            <dl class="figures headline">
              {Object.entries(HEADLINES).map(([label, { of, unit = MONEY, only }]) => (
                <div key={label} class="card">
                  <dt>{label}</dt>
                  <dd>
                    <Linked value={of(now)} unit={unit} to={claims({ ...query, ...only })} />
                    {before && (
                      <small>
                        {changeInWords(of(now), of(then))}{' '}
                        <Linked value={of(then)} unit={unit} to={claims({ ...earlier, ...only })} />
                      </small>
                    )}
                  </dd>
                </div>
              ))}
            </dl>
            {total('recoveredAmount')(now) > 0 && (
              <p class="muted">
                Recoveries have taken back {rupees(total('recoveredAmount')(now))} of the company's share.
              </p>
            )}
            <CatchingUp meta={{ stale: reports.some(({ meta }) => meta.stale) }} />
          </>
        );
      }}
    </Loaded>
  );
}
