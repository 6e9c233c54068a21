import type { VNode } from 'preact';
import { useAll, useApi, type Loading } from '../../api/queries.ts';
import { route, withQuery } from '../../api/routes.ts';
import { counted, day, joined } from '../../format.ts';
import { useMe } from '../../hooks/me.ts';
import { claimsPage } from '../../links.ts';
import { Card, Named, Page } from '../../parts/layout.tsx';
import { OutletChooser, useOutlet } from '../../parts/outlets.tsx';
import { Empty, Loaded } from '../../parts/states.tsx';
import { DealerEarnings } from './dealer-earnings.tsx';
import { DealerMoney } from './dealer-money.tsx';
import { Tasks } from './tasks.tsx';

const Welcome = ({ noun, list }: { noun: string; list: Loading<{ data: unknown[] }> }): VNode => (
  <Loaded from={list} isQuiet>
    {({ data }) =>
      data.length === 0 && (
        <p class="notice live">
          There is no {noun} yet. <a href="#/admin">Set Claimflow up</a>, step by step.
        </p>
      )
    }
  </Loaded>
);

const UntilFirstClaim = (): VNode => (
  <Welcome noun="claim" list={useApi(route('GET /dealer-claims', { limit: 1 }))} />
);

const UntilFirstRequest = (): VNode => (
  <Welcome noun="request" list={useApi(route('GET /workflows', { limit: 1 }))} />
);

const OldInvoices = (): VNode => (
  <Loaded from={useApi(route('GET /gst-returns/unpaid', { limit: 1, total: true }))} isQuiet>
    {({ page: { total = 0 } }) =>
      total > 0 && (
        <p class="notice warn">
          GST credit is at risk on <a href="#/gst-returns/unpaid">{counted(total, 'unpaid invoice')}</a> near
          or past 180 days.
        </p>
      )
    }
  </Loaded>
);

const Drafts = (): VNode => (
  <Loaded from={useAll(route('GET /workflows', { view: 'initiated', status: ['DRAFT'] }))} isQuiet>
    {(drafts) =>
      drafts.length > 0 && (
        <Card title="Your drafts, not yet submitted">
          <ul class="tasks">
            {drafts.map(({ requestId, title, requestNumber, createdAt }) => (
              <li key={requestId}>
                <div>
                  <Named
                    name={title}
                    to={`/requests/${requestId}`}
                    note={joined(requestNumber, day(createdAt))}
                  />
                </div>
              </li>
            ))}
          </ul>
        </Card>
      )
    }
  </Loaded>
);

export function Home(): VNode {
  const { isStaff, can, outlets, hasDealers } = useMe();
  const outlet = useOutlet();
  const readsOnly = outlet?.access === 'READ';
  if (!isStaff && outlets.length === 0)
    return (
      <Page title="Home">
        <Empty>
          You no longer have access to any dealer. You were removed, or the dealer was deactivated.
        </Empty>
      </Page>
    );
  return (
    <Page
      title="Home"
      note={readsOnly && `You can read, but not change, the claims of ${outlet.dealerName}.`}
      tools={
        <>
          {hasDealers && can('claims.read') && (
            <a class="button" href={`#${claimsPage({ overspent: true })}`}>
              Who overspent?
            </a>
          )}
          {isStaff && can('requests.act') && (
            <a class={hasDealers ? 'button' : 'button primary'} href="#/new-request">
              New request
            </a>
          )}
          {hasDealers && can('requests.act') && !readsOnly && (
            <a
              class="button primary"
              href={`#${withQuery('/new-claim', { dealerCode: outlets.length > 1 ? outlet?.dealerCode : null })}`}
            >
              New claim
            </a>
          )}
        </>
      }
    >
      {can('settings.write') && (hasDealers ? <UntilFirstClaim /> : <UntilFirstRequest />)}
      {hasDealers && can('payments.read') && <OldInvoices />}
      <OutletChooser />
      <Tasks />
      {isStaff && <Drafts />}
      {can('business.read') && <DealerMoney />}
      {can('business.read') && <DealerEarnings />}
    </Page>
  );
}
