import { REQUEST_STATUSES } from '../../../models/vocabulary.ts';
import { boolean } from '../../platform/shapes/fields.ts';
import { described, list, nullable, object, oneOf, type ObjectOf } from '../../platform/shapes/shape.ts';
import type { HandoverResult, RevisionResult } from '../../services/people/handover.ts';
import type { ItemResult } from '../../services/requests/bulk.ts';
import { problemOf, problemShape } from '../routing/problem.ts';
import { json, pageShape } from '../routing/replies.ts';
import { count, string, view } from '../routing/views.ts';

const itemFields = {
  requestId: string,
  levelId: nullable(string),
  ok: boolean,
  status: described(count, 'What the command alone would have answered'),
  workflow: nullable(
    object({ requestNumber: string, status: oneOf(REQUEST_STATUSES), currentLevel: nullable(count) }),
  ),
  problem: nullable(problemShape),
};

export const itemResultView = view(
  'ItemResult',
  object(itemFields),
  ({ requestId, levelId, view: after, refusal }: ItemResult<{ requestId: string; levelId?: string }>) => {
    const problem = refusal && problemOf(refusal);
    const workflow = after && {
      requestNumber: after.workflow.requestNumber,
      status: after.workflow.status,
      currentLevel: after.workflow.currentLevel,
    };
    return {
      requestId,
      levelId: levelId ?? null,
      ok: problem === null,
      status: problem?.status ?? 200,
      workflow,
      problem,
    };
  },
);

const revisionFields = {
  ok: boolean,
  version: described(nullable(count), 'The version that names the successor'),
  problem: nullable(problemShape),
};

const presentRevision = ({ version, refusal }: RevisionResult): ObjectOf<typeof revisionFields> => ({
  ok: refusal === null,
  version,
  problem: refusal && problemOf(refusal),
});

export const handoverReply = json(
  object({
    data: list(object({ ...itemFields, requestNumber: string })),
    page: pageShape,
    meta: object({
      templates: list(object({ templateCode: string, ...revisionFields })),
      programmes: list(object({ programmeCode: string, ...revisionFields })),
      warnings: list(string),
    }),
  }),
  ({ requests, templates, programmes, warnings }: HandoverResult, call) => ({
    data: requests.map((result) => ({
      ...itemResultView.present(result, call),
      requestNumber: result.requestNumber,
    })),
    page: { nextCursor: null, total: requests.length },
    meta: {
      templates: templates.map((result) => ({ templateCode: result.code, ...presentRevision(result) })),
      programmes: programmes.map((result) => ({ programmeCode: result.code, ...presentRevision(result) })),
      warnings,
    },
  }),
);
