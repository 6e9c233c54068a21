import { conflict, refuse } from '../../domain/refusal.ts';
import { canSee } from '../../domain/workflows/rights.ts';
import type { Workflow } from '../../domain/workflows/workflow.ts';
import { requestIdsByExternalId } from '../../store/requests/external-ids.ts';
import { loadRequest } from '../../store/requests/load.ts';
import type { Call } from '../context.ts';

/**
 * Refuses an external id that another request has, and names that request if the caller may see it. If two calls take
 * one id at once, both pass here, and the database refuses the second.
 */
export async function assertExternalIdIsFree(
  { db, actor }: Call,
  { externalId, requestId }: Workflow,
): Promise<void> {
  const holderId = externalId && (await requestIdsByExternalId(db, [externalId])).get(externalId);
  if (!holderId || holderId === requestId) return;
  const holder = await loadRequest(db, holderId);
  const requestNumber = holder && canSee(holder, actor) ? holder.workflow.requestNumber : null;
  refuse({
    ...conflict('DUPLICATE_EXTERNAL_ID', `${requestNumber ?? 'Another request'} has this external id.`),
    ...(requestNumber && { facts: { existingRequestId: holderId } }),
  });
}
