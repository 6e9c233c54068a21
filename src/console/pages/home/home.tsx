import type { VNode } from 'preact';
import { useApi } from '../../api/queries.ts';
import { useMe } from '../../hooks/me.ts';
import { Page } from '../../parts/layout.tsx';
import { DealerMoney } from './dealer-money.tsx';
import { Tasks } from './tasks.tsx';

export function Home(): VNode {
  const { isDealer, isManager, isAdmin } = useMe();
  const claims = useApi<unknown[]>(isAdmin ? '/dealer-claims?limit=1' : null).data?.data;
  return (
    <Page
      title="Home"
      tools={
        <>
          {isManager && (
            <a class="button" href="#/claims?overspent=true">
              Who overspent?
            </a>
          )}
          {!isDealer && (
            <a class="button" href="#/new-request">
              New request
            </a>
          )}
          <a class="button primary" href="#/new-claim">
            New claim
          </a>
        </>
      }
    >
      {claims?.length === 0 && (
        <p class="notice live">
          There is no claim yet. <a href="#/admin">Set Claimflow up</a>, step by step.
        </p>
      )}
      <Tasks />
      {isDealer && <DealerMoney />}
    </Page>
  );
}
