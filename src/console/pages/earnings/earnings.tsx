import type { VNode } from 'preact';
import { useAll, useApi } from '../../api/queries.ts';
import { route } from '../../api/routes.ts';
import { day, joined } from '../../format.ts';
import { Field } from '../../forms/fields.tsx';
import { ANY, Filters } from '../../forms/filters.tsx';
import { useFilters } from '../../hooks/location.ts';
import { useMe } from '../../hooks/me.ts';
import { purchasesPage } from '../../links.ts';
import { Downloads } from '../../parts/buttons.tsx';
import { Figures, Named, Page } from '../../parts/layout.tsx';
import { List, Loaded } from '../../parts/states.tsx';
import { describeTiers } from '../../programme-rules.ts';
import { describeNextTier, describeWaiting } from './parts.tsx';
import { RegisterButton } from './recording.tsx';

export function EarningsPage(): VNode {
  const { can } = useMe();
  const filters = useFilters<'GET /earnings/totals'>();
  const programmes = useAll(route('GET /programmes')).data?.filter(({ accrual }) => accrual) ?? [];
  const chosen = programmes.find(({ programmeCode }) => programmeCode === filters.programmeCode);
  return (
    <Page
      title={chosen ? `Earnings in ${chosen.name}` : 'Earnings'}
      note={chosen?.accrual ? describeTiers(chosen.accrual) : 'What dealers have earned from their purchases'}
      tools={
        <>
          <Downloads of={route('GET /earnings/export', filters)} />
          {chosen && (
            <a class="button" href={`#${purchasesPage(chosen.programmeCode)}`}>
              Purchases
            </a>
          )}
          {chosen && !chosen.isShared && can('purchases.write') && (
            <RegisterButton programmeCode={chosen.programmeCode} />
          )}
        </>
      }
    >
      <Filters search="Search by dealer" checkedBy={route('GET /earnings', { limit: 1 })}>
        {(field) => (
          <>
            <Field
              name={field('programmeCode')}
              label="Programme"
              options={[
                ANY,
                ...programmes.map(({ programmeCode, name }): [string, string] => [programmeCode, name]),
              ]}
            />
            <Field name={field('waiting')} label="Only where money is waiting" kind="check" />
          </>
        )}
      </Filters>
      <Loaded from={useApi(route('GET /earnings/totals', filters))}>
        {({ data }) => (
          <Figures
            of={{
              'Bought, less returns': data.purchased,
              Earned: data.earned,
              'Earned, not granted': data.notGranted,
              ...(data.overGranted > 0 && { 'To make good': data.overGranted }),
            }}
          />
        )}
      </Loaded>
      <div class="card">
        <List
          of={route('GET /earnings', filters)}
          empty="No dealer has purchases that match."
          keyOf={({ programmeCode, dealerCode }) => joined(programmeCode, dealerCode)}
          columns={{
            Dealer: (earnings) => (
              <>
                <Named
                  name={earnings.dealerName}
                  to={purchasesPage(earnings.programmeCode, earnings.dealerCode)}
                  note={joined(earnings.dealerCode, !chosen && earnings.programmeName)}
                />
                <small>{describeNextTier(earnings)}</small>
                <small class="fault">{describeWaiting(earnings)}</small>
              </>
            ),
            Bought: ({ purchased }) => purchased,
            Earned: ({ earned }) => earned,
            Reserved: ({ allocation }) => allocation?.reserved ?? 0,
            Spent: ({ allocation }) => allocation?.spent ?? 0,
            Left: ({ allocation }) => allocation?.available ?? 0,
            Expires: ({ allocation }) =>
              allocation?.isClosed
                ? 'Closed'
                : allocation?.effectiveExpiresOn && day(allocation.effectiveExpiresOn),
          }}
        />
      </div>
    </Page>
  );
}
