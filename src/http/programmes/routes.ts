import { LIMITS } from '../../domain/limits.ts';
import {
  boolean,
  code,
  day,
  email,
  integer,
  optionalText,
  percentage,
  positivePercentage,
  rupees,
  text,
} from '../../platform/shapes/fields.ts';
import { onlyDryRun, pageQuery } from '../../platform/shapes/query.ts';
import { described, list, maybe, object, optional, type ShapesOf } from '../../platform/shapes/shape.ts';
import { listProgrammes, readProgramme } from '../../services/programmes/find.ts';
import {
  createProgramme,
  reviseProgramme,
  type ProgrammeInput,
} from '../../services/programmes/programmes.ts';
import { dealerEffectView } from '../earnings/present.ts';
import { outletQuery } from '../people/schemas.ts';
import { one, oneWithChanges, oneWithWarnings, paged } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { assertSameCode, sentBack } from '../routing/sent-back.ts';
import { programmeView } from './present.ts';

const name = text(LIMITS.nameLength);
const ENTRIES = { min: 1, max: LIMITS.programmeEntries };

const tier = object({
  over: rupees,
  percent: described(percentage, "Of the purchases that are over `over`, and not over the next tier's"),
});

const content = {
  name,
  budgetCode: code,
  allocationRequired: described(optional(boolean), 'If true, a dealer can draw only on its own allocation'),
  from: day,
  to: day,
  teams: list(
    object({
      region: described(optionalText(LIMITS.nameLength), 'Without one, the team serves all other regions'),
      ownerEmail: described(email, 'The initiator of the claims that dealers open'),
      departmentLeadEmail: email,
    }),
    ENTRIES,
  ),
  activities: list(
    object({
      activityType: name,
      sharePercent: described(maybe(positivePercentage), '50 means that the company pays half'),
      fixedAmount: described(maybe(rupees), 'Is paid in place of a share, but never more than was spent'),
      cap: described(maybe(rupees), 'The most that it pays for one claim'),
      needsReceipts: optional(boolean),
    }),
    ENTRIES,
  ),
  categories: maybe(list(text(LIMITS.categoryLength), ENTRIES)),
  claimWithinDays: maybe(integer(0, 3_660)),
  templateCode: optional(code),
  accrual: described(
    maybe(object({ tiers: list(tier, { min: 1, max: LIMITS.tiers }) })),
    'Lets dealers earn their allocations from their purchases',
  ),
} satisfies ShapesOf<Omit<ProgrammeInput, 'programmeCode'>>;

const params = object({ programmeCode: code });
const returns = oneWithWarnings(programmeView);

export const programmeRoutes = [
  route({
    method: 'post',
    path: '/programmes',
    summary: 'Create a programme',
    needs: 'programmes.write',
    body: object({ programmeCode: code, ...content }),
    status: 201,
    returns,
    handle: (call, { body }) => createProgramme(call, body),
  }),
  route({
    method: 'get',
    path: '/programmes',
    summary: 'List programmes by code. A dealer gets those that are open to it',
    needs: 'programmes.read',
    query: object({ ...outletQuery, ...pageQuery }),
    returns: paged(programmeView),
    handle: (call, { query }) => listProgrammes(call, query),
  }),
  route({
    method: 'get',
    path: '/programmes/:programmeCode',
    summary: 'Read a programme',
    needs: 'programmes.read',
    params,
    returns: one(programmeView),
    handle: (call, { params }) => readProgramme(call, params.programmeCode),
  }),
  route({
    method: 'put',
    path: '/programmes/:programmeCode',
    summary:
      'Replace a programme. Claims keep the rules that they were opened under, while tiers apply to all purchases',
    needs: 'programmes.write',
    isHeavy: true,
    ifMatch: 'the dry run, or of the programme',
    params,
    query: onlyDryRun,
    body: sentBack(programmeView.shape, { programmeCode: optional(code), ...content }),
    returns: oneWithChanges(programmeView, dealerEffectView),
    handle: (call, { params, query, body }) => {
      assertSameCode('programmeCode', params, body);
      return reviseProgramme(call, { ...body, ...params }, query);
    },
  }),
];
