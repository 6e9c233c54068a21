import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { day, rupees } from '../../format.ts';
import { useLoading } from '../../hooks/loading.ts';
import { Badge, Figures, Page } from '../../parts/layout.tsx';
import { Loaded } from '../../parts/states.tsx';
import { describeRules } from '../programme-claim.tsx';
import { Actions } from './actions.tsx';
import { ActivityCard } from './activity.tsx';
import { Attachments } from './attachments.tsx';
import { Levels } from './levels.tsx';
import { LinesForm } from './lines-form.tsx';
import { loadRequest, openRequest, type OpenRequest } from './open-request.ts';
import { Review } from './review.tsx';
import { SummaryCard } from './summary.tsx';
import { Tabs } from './tabs.tsx';

/** Shows the form that fits the caller's allowed actions and the level's tag. */
function CurrentStep({ request }: { request: OpenRequest }): VNode | null {
  const { level, may } = request;
  if (!level) return null;
  const key = `${level.levelId} ${level.startedAt ?? ''}`;
  if (may('submitProposal') || may('submitCompletion'))
    return <LinesForm key={key} request={request} level={level} />;
  return may('approve') ? <Review key={key} request={request} level={level} /> : null;
}

function Heading({ request: { workflow, claim } }: { request: OpenRequest }): VNode {
  const { requestNumber, openedBy, createdAt, status, priority, closedAt, description } = workflow;
  const figures = claim?.budgetTracking;
  const facts = [
    requestNumber,
    claim?.activityType,
    claim && `${claim.dealer.name} (${claim.dealer.code})`,
    `opened by ${openedBy.displayName} on ${day(createdAt)}`,
  ];
  return (
    <>
      <p class="muted">
        <Badge of={status} /> {closedAt && <Badge of="CLOSED" />}{' '}
        {priority === 'EXPRESS' && <Badge of={priority} />} {facts.filter(Boolean).join(' · ')}
      </p>
      {description && <p class="text">{description}</p>}
      {figures && (
        <Figures
          of={{
            Proposed: figures.proposedBudget,
            Approved: figures.approvedBudget,
            Utilized: figures.utilizedBudget,
            Variance: figures.variance,
            Payable: figures.payableAmount,
          }}
        />
      )}
      {claim?.programme && (
        <p class="muted">
          Under {claim.programme.name}. {describeRules(claim.programme, claim.programme)}
        </p>
      )}
      {claim?.budget && (
        <p class={claim.budget.availableAfter < 0 ? 'notice warn' : 'muted'}>
          {claim.budget.name} has {rupees(claim.budget.available)} left
          {claim.budget.availableAfter !== claim.budget.available &&
            `, and would have ${rupees(claim.budget.availableAfter)} after this claim`}
          .
        </p>
      )}
      {claim?.flags.map(({ message, requestNumbers }, index) => (
        <p key={index} class="notice warn">
          {message}{' '}
          {requestNumbers.map((number) => (
            <a key={number} href={`#/requests/${encodeURIComponent(number)}`}>
              {number}{' '}
            </a>
          ))}
        </p>
      ))}
    </>
  );
}

export function RequestPage({ id }: { id: string }): VNode {
  const loading = useLoading(id, () => loadRequest(id));
  const [isOutdated, setOutdated] = useState(false);
  return (
    <Loaded from={loading}>
      {(loaded) => {
        const request = openRequest(loaded, loading.reload, setOutdated);
        return (
          <Page title={loaded.workflow.title}>
            <Heading request={request} />
            {isOutdated && (
              <p class="notice warn" role="alert">
                Someone changed this request while you had it open. It now shows as it is, and what you typed
                is kept.
              </p>
            )}
            <div class="columns">
              <div>
                <CurrentStep request={request} />
                {request.may('summarise') && <SummaryCard request={request} />}
                <Tabs request={request} />
                <ActivityCard request={request} />
              </div>
              <div>
                <Levels workflow={loaded.workflow} />
                <Actions request={request} />
                <Attachments request={request} />
              </div>
            </div>
          </Page>
        );
      }}
    </Loaded>
  );
}
