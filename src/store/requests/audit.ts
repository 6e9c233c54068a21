import type { TrailEntryDocument } from '../../../models/trail-entry.ts';
import type { WorkflowDocument } from '../../../models/workflow-request.ts';
import { auditDocuments } from '../../domain/audit/document-controls.ts';
import type { LevelRecord, Opening, Violation } from '../../domain/audit/evidence.ts';
import { auditRequest } from '../../domain/audit/request-controls.ts';
import { groupBy } from '../../domain/lists.ts';
import { definitionDetails } from '../../domain/workflows/event.ts';
import { initiatorIds } from '../../domain/workflows/workflow.ts';
import type { Db, Tx } from '../database/db.ts';
import type { Finding } from './findings.ts';

function findingOf(
  requestNumber: string,
  trail: TrailEntryDocument[],
  { control, sequence, message, predatesRule = false }: Violation,
): Finding {
  const entry = trail.find((candidate) => candidate.sequence === sequence);
  return {
    message: `${requestNumber}: control ${control}: ${message} (activity ${sequence})`,
    isWarning: predatesRule || entry?.format === undefined,
  };
}

const olderOpeningOf = (workflow: WorkflowDocument): Opening => ({
  templateType: workflow.templateType,
  initiatorId: initiatorIds(workflow)[0] ?? '',
  levels: workflow.approvalLevels
    .filter(({ origin }) => origin === 'TEMPLATE')
    .map(definitionDetails) as unknown as LevelRecord[],
});

/** Runs the independent audit on these requests. What was done before the controls existed is a warning. */
export async function controlFindings(
  db: Db,
  workflows: WorkflowDocument[],
  trails: Map<string, TrailEntryDocument[]>,
  session: Tx,
): Promise<Finding[]> {
  const movements = await db.driver.movements
    .find({ requestId: { $in: workflows.map(({ _id }) => _id), $gt: '' } }, { session })
    .toArray();
  const ledgers = groupBy(movements, ({ requestId }) => requestId);
  const trailsByNumber = new Map(
    workflows.map(({ _id, requestNumber }) => [requestNumber, trails.get(_id) ?? []]),
  );
  const violations = [
    ...workflows.flatMap((workflow) =>
      auditRequest(
        trails.get(workflow._id) ?? [],
        ledgers.get(workflow._id) ?? [],
        olderOpeningOf(workflow),
      ).map((violation) => ({ ...violation, requestNumber: workflow.requestNumber })),
    ),
    ...auditDocuments(trailsByNumber),
  ];
  return violations.map(({ requestNumber, ...violation }) =>
    findingOf(requestNumber, trailsByNumber.get(requestNumber) ?? [], violation),
  );
}
