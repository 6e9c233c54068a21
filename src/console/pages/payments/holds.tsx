import type { VNode } from 'preact';
import { route } from '../../api/routes.ts';
import { day, joined } from '../../format.ts';
import { statementPage } from '../../links.ts';
import { Named, Page } from '../../parts/layout.tsx';
import { List } from '../../parts/states.tsx';
import { HoldButton, PendingPayments } from '../dealers/hold.tsx';
import { PaymentTabs } from './tabs.tsx';

export const Holds = (): VNode => (
  <Page title="Dealers on hold" note="Put a dealer on hold from its own page.">
    <PaymentTabs current="/holds" />
    <div class="card">
      <List
        of={route('GET /holds')}
        keyOf={({ dealerCode }) => dealerCode}
        empty="No dealer is on hold."
        columns={{
          Dealer: ({ dealerName, dealerCode }) => (
            <Named name={dealerName} to={statementPage(dealerCode)} note={dealerCode} />
          ),
          Why: (hold) => (
            <>
              <Named
                name={hold.reason ?? ''}
                note={joined(hold.heldBy?.displayName, hold.heldAt && day(hold.heldAt))}
              />
              <PendingPayments hold={hold} />
            </>
          ),
          Actions: (hold) => <HoldButton hold={hold} />,
        }}
      />
    </div>
  </Page>
);
