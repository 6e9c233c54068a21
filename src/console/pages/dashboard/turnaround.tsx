import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { together } from '../../api/queries.ts';
import { route } from '../../api/routes.ts';
import { capitalised, words } from '../../format.ts';
import { requestsPage } from '../../links.ts';
import { Choice, COUNT, HOURS, Kpi, largestFirst, merged, useKpi } from './kpi.tsx';
import { useView } from './view.ts';

const GROUPS = { level: 'level', approver: 'approver', templateType: 'kind' };
const FILTER_NAMES = { level: 'waitingAt', approver: 'pendingWith', templateType: 'templateType' };

/** No list holds past decisions, so a figure leads to the requests that wait for such a decision now. */
export function Turnaround(): VNode {
  const [groupBy, setGroupBy] = useState<keyof typeof GROUPS>('level');
  const query = { ...useView().days, groupBy };
  const pageOf = ({ key }: { key: string | null }): string => requestsPage({ [FILTER_NAMES[groupBy]]: key });
  return (
    <Kpi
      title="Turnaround, in all regions"
      note="The period's decisions on all requests. A figure opens those that wait there now."
      report={merged(together(useKpi(route('GET /kpis/turnaround', query))), ([{ data }]) =>
        largestFirst(data, (row) => row.p90Hours),
      )}
      file={route('GET /kpis/turnaround/export', query)}
      heading={capitalised(GROUPS[groupBy])}
      labelOf={({ key, name }) => name ?? (groupBy === 'templateType' ? words(key ?? '') : (key ?? ''))}
      figures={{
        Decisions: { of: (row) => row.decisions, unit: COUNT },
        Late: { of: (row) => row.breached, unit: COUNT },
        Mean: { of: (row) => row.meanHours, unit: HOURS, colour: 'first', pageOf },
        'Nine in ten within': { of: (row) => row.p90Hours, unit: HOURS, colour: 'second', pageOf },
      }}
      tools={
        <Choice
          label="Group the turnaround"
          value={groupBy}
          options={GROUPS}
          onChange={(chosen) => setGroupBy(chosen as typeof groupBy)}
        />
      }
    />
  );
}
