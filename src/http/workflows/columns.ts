import { dayOf } from '../../domain/calendar/days.ts';
import type { KnownField } from '../../domain/workflows/own-fields.ts';
import {
  approversYetToVote,
  currentLevelOf,
  dueAtOf,
  type Workflow,
} from '../../domain/workflows/workflow.ts';
import { date, money, type Cell } from '../../files/output/cells.ts';
import type { Table } from '../../files/output/write-table.ts';
import type { Call } from '../../services/context.ts';
import type { InboxRow } from '../../services/workflows/inbox.ts';
import { clientColumns } from '../requests/own-fields.ts';

function waitingFor(workflow: Workflow): Cell {
  const level = workflow.status === 'PENDING' ? currentLevelOf(workflow) : undefined;
  return (
    level &&
    approversYetToVote(level)
      .map(({ displayName }) => displayName)
      .join(', ')
  );
}

export function workflowColumns({ config }: Call, known: KnownField[]): Table<InboxRow>['columns'] {
  const day = (at: Date | null): Cell => date(at && dayOf(at, config.TIME_ZONE));
  return {
    requestNumber: ({ workflow }) => workflow.requestNumber,
    status: ({ workflow }) => workflow.status,
    openedOn: ({ workflow }) => day(workflow.createdAt),
    title: ({ workflow }) => workflow.title,
    templateType: ({ workflow }) => workflow.templateType,
    templateCode: ({ workflow }) => workflow.template?.templateCode,
    priority: ({ workflow }) => workflow.priority,
    initiatorName: ({ workflow }) => workflow.initiator.displayName,
    initiatorEmail: ({ workflow }) => workflow.initiator.email,
    levelName: ({ workflow }) => currentLevelOf(workflow)?.levelName,
    waitingFor: ({ workflow }) => waitingFor(workflow),
    dueOn: ({ workflow }) => day(dueAtOf(workflow)),
    decidedOn: ({ workflow }) => day(workflow.decidedAt),
    closedOn: ({ workflow }) => day(workflow.closedAt),
    dealerCode: ({ claim }) => claim?.dealer.code,
    dealerName: ({ claim }) => claim?.dealer.name,
    proposedBudget: ({ claim }) => money(claim?.budgetTracking.proposedBudget),
    approvedBudget: ({ claim }) => money(claim?.budgetTracking.approvedBudget),
    utilizedBudget: ({ claim }) => money(claim?.budgetTracking.utilizedBudget),
    ...clientColumns<InboxRow>(known, ({ workflow }) => workflow),
  };
}
