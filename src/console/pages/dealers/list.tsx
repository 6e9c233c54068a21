import type { VNode } from 'preact';
import { route, withQuery } from '../../api/routes.ts';
import type { Dealer } from '../../api/types.ts';
import { joined } from '../../format.ts';
import { Filters, KnownFilter } from '../../forms/filters.tsx';
import { useFilters } from '../../hooks/location.ts';
import { useMe } from '../../hooks/me.ts';
import { claimsPage, statementPage } from '../../links.ts';
import { Downloads } from '../../parts/buttons.tsx';
import { Named, Page, Tabs } from '../../parts/layout.tsx';
import { Permitted } from '../../parts/permitted.tsx';
import { List } from '../../parts/states.tsx';
import { DealerActions, NewDealer } from './details.tsx';

function DealerList({ isActive }: { isActive: boolean }): VNode {
  const { can, hasDealers } = useMe();
  const { q, region } = useFilters<'GET /dealers'>();
  const [active, deactivated] = [
    withQuery('/dealers', { q, region }),
    withQuery('/deactivated-dealers', { q, region }),
  ];
  const pageOf = (dealerCode: string): string =>
    can('payments.read') ? statementPage(dealerCode) : claimsPage({ dealerCode: [dealerCode] });
  return (
    <Page
      title="Dealers"
      note={!hasDealers && 'The first dealer brings the pages for claims, budgets, payments and tax.'}
      tools={
        <>
          <Downloads of={route('GET /dealers/export', { q, region, isActive })} />
          <Permitted to="dealers.write">
            <a class="button" href="#/imports?kind=dealers">
              Add or change from a file
            </a>
            <NewDealer />
          </Permitted>
        </>
      }
    >
      <Tabs
        label="Which dealers"
        of={[
          [active, 'Active'],
          [deactivated, 'Deactivated'],
        ]}
        current={isActive ? active : deactivated}
      />
      <Filters checkedBy={route('GET /dealers', { limit: 1 })} search="Search by code, name or city">
        {(field) => <KnownFilter name={field('region')} label="Region" among="regions" />}
      </Filters>
      <div class="card">
        <List
          of={route('GET /dealers', { q, region, isActive })}
          keyOf={({ userId }) => userId}
          empty={isActive ? 'No dealer matches.' : 'No deactivated dealer matches.'}
          columns={{
            Dealer: ({ dealerName, dealerCode }) => (
              <Named name={dealerName} to={dealerCode && pageOf(dealerCode)} note={dealerCode} />
            ),
            Place: ({ city, state, region }) => joined(city, state, region),
            Contact: ({ email, phone }) => <Named name={email} note={phone} />,
            GSTIN: ({ gstin }) => gstin,
            ...(can('dealers.write') && {
              Actions: (dealer: Dealer) => dealer.dealerCode && <DealerActions dealer={dealer} />,
            }),
          }}
        />
      </div>
    </Page>
  );
}

export const Dealers = (): VNode => <DealerList isActive />;
export const DeactivatedDealers = (): VNode => <DealerList isActive={false} />;
