import type { VNode } from 'preact';
import { route, withQuery } from '../../api/routes.ts';
import { useFilters } from '../../hooks/location.ts';
import { useMe } from '../../hooks/me.ts';
import { statementPage } from '../../links.ts';
import { Downloads } from '../../parts/buttons.tsx';
import { Named, Page, Tabs } from '../../parts/layout.tsx';
import { List } from '../../parts/states.tsx';
import { PaymentTabs } from '../payments/tabs.tsx';
import { RECOVERY_COLUMNS } from './columns.tsx';

export function Recoveries(): VNode {
  const { isStaff } = useMe();
  const { status, toApprove, dealerCode } = useFilters<'GET /recoveries'>();
  const filters = { status, toApprove, dealerCode };
  const pageWith = (view: object): string => withQuery('/recoveries', { ...view, dealerCode });
  const views: [string, string][] = [
    [pageWith({}), 'All'],
    [pageWith({ status: 'OPEN' }), 'Still owed'],
  ];
  const { Recovery, ...otherColumns } = RECOVERY_COLUMNS;
  return (
    <Page
      title="Recoveries"
      note={isStaff && 'Ask for one on the page of a claim that is paid.'}
      tools={<Downloads of={route('GET /recoveries/export', filters)} />}
    >
      {isStaff && <PaymentTabs current="/recoveries" />}
      <Tabs
        label="Which recoveries"
        of={isStaff ? [...views, [pageWith({ toApprove: 'true' }), 'To approve']] : views}
        current={pageWith({ status, toApprove })}
      />
      <div class="card">
        <List
          of={route('GET /recoveries', filters)}
          keyOf={({ recoveryId }) => recoveryId}
          empty="There is no such recovery."
          columns={{
            Recovery,
            Dealer: (row) => (
              <Named name={row.dealerName} to={statementPage(row.dealerCode)} note={row.dealerCode} />
            ),
            ...otherColumns,
          }}
        />
      </div>
    </Page>
  );
}
