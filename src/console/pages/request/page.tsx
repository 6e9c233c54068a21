import type { VNode } from 'preact';
import { lazy } from 'preact/compat';
import { route } from '../../api/routes.ts';
import { day, joined } from '../../format.ts';
import { FieldValues } from '../../forms/own-fields.tsx';
import { Download } from '../../parts/buttons.tsx';
import { Card, Page } from '../../parts/layout.tsx';
import { Alert } from '../../parts/notices.tsx';
import { Loaded } from '../../parts/states.tsx';
import { Attachments } from './attachments.tsx';
import { Costs } from './costs.tsx';
import { History } from './history.tsx';
import { LinesForm } from './lines-form.tsx';
import { useOpenRequest, useShownVersion, type OpenRequest } from './open-request.ts';
import { Review } from './review.tsx';
import { Settlement } from './settlement.tsx';
import { Flags, Standing } from './standing.tsx';
import { Timeline } from './timeline.tsx';

const SummaryCard = lazy(async () => ({ default: (await import('./summary.tsx')).SummaryCard }));
const MoreActions = lazy(async () => ({ default: (await import('./actions.tsx')).MoreActions }));

function Work({ request }: { request: OpenRequest }): VNode {
  const { level, may, isFilling, proposalDetails, completion } = request;
  if (level && isFilling) return <LinesForm key={level.levelId} request={request} level={level} />;
  if (level && may('approve')) return <Review key={level.levelId} request={request} level={level} />;
  return (
    <>
      {(proposalDetails ?? completion) && (
        <Card title="Costs">
          <Costs request={request} />
        </Card>
      )}
    </>
  );
}

function Request({ latest }: { latest: OpenRequest }): VNode {
  const { shown: request, showLatest } = useShownVersion(latest);
  const { requestId, workflow, claim, may, isFilling } = request;
  const { title, requestNumber, description, priority, closedAt, openedBy, createdAt } = workflow;
  const facts = joined(
    requestNumber,
    workflow.externalId && `external id ${workflow.externalId}`,
    claim?.dealer.name,
    claim?.activityType,
    !isFilling && `opened by ${openedBy.displayName} on ${day(createdAt)}`,
    priority === 'EXPRESS' && 'express',
    closedAt && 'closed',
  );
  return (
    <Page
      title={title}
      note={facts}
      tools={
        claim &&
        !isFilling && (
          <Download look="quiet" of={route('GET /dealer-claims/:requestId/dossier', { requestId })}>
            Download the dossier
          </Download>
        )
      }
    >
      {showLatest && (
        <Alert tone="warn">
          Someone has changed this since you opened it.{' '}
          <button onClick={showLatest}>Show it as it is now</button>
        </Alert>
      )}
      <Standing request={request} />
      {!isFilling && <Timeline request={request} />}
      {description && <p class="text">{description}</p>}
      <FieldValues definitions={request.fieldDefinitions} workflow={workflow} />
      {claim && <Flags claim={claim} />}
      {claim && (claim.settlementState !== 'NOT_DUE' || claim.voided.length > 0) && (
        <Settlement request={request} claim={claim} />
      )}
      <Work request={request} />
      {isFilling && <Timeline request={request} />}
      {may('summarise') && <SummaryCard request={request} />}
      <div class="columns">
        <History request={request} />
        <div>
          <MoreActions request={request} />
          <Attachments request={request} />
        </div>
      </div>
    </Page>
  );
}

export const RequestPage = ({ id }: { id: string }): VNode => (
  <Loaded from={useOpenRequest(id)}>{(request) => <Request latest={request} />}</Loaded>
);
