import Joi from 'joi';
import {
  PRIORITIES,
  ROLES,
  STEP_ACTIONS,
  STEP_PERSONAS,
  TEMPLATE_TYPES,
} from '../../../models/vocabulary.ts';
import { LIMITS } from '../../domain/limits.ts';
import { WORKFLOW_SORTS } from '../../domain/queries.ts';
import {
  boolean,
  code,
  email,
  id,
  integer,
  optionalText,
  rupees,
  text,
} from '../../platform/shapes/fields.ts';
import { commaList, formatQuery, pageQuery, requestQuery } from '../../platform/shapes/query.ts';
import {
  described,
  either,
  fromJoi,
  InvalidValue,
  list,
  maybe,
  named,
  object,
  oneOf,
  optional,
  refined,
  withDefault,
} from '../../platform/shapes/shape.ts';
import { clientInputs } from '../requests/own-fields.ts';

export const requestId = described(text(LIMITS.codeLength), "The request's id, or its number");
export const requestParams = object({ requestId });
export const levelParams = object({ requestId, levelId: id });
export const attachmentParams = object({ requestId, attachmentId: id });
export const spectatorParams = object({ requestId, userId: id });

const title = text(LIMITS.titleLength);
const levelName = optional(text(LIMITS.nameLength));
const tatHours = optional(fromJoi<number>(Joi.number().greater(0).max(LIMITS.tatHours)));
const reason = text(LIMITS.remarkLength);
const comments = optionalText(LIMITS.remarkLength);

const names = optional(list(text(LIMITS.nameLength), { min: 1, max: LIMITS.conditionNames, unique: true }));

const condition = refined(
  object({
    totalOver: described(optional(rupees), "The latest form's total is above this"),
    regions: described(names, "In a claim template: the claim's dealer is in one of these"),
    activityTypes: described(names, 'In a claim template: the claim is for one of these'),
  }),
  (given) =>
    Object.keys(given).length > 0 ? given : new InvalidValue('must give an amount, regions or activities'),
);

const level = named(
  'LevelPlan',
  refined(
    object({
      email: optional(email),
      emails: optional(list(email, { min: 1, max: LIMITS.approversPerLevel, unique: true })),
      initiatorManager: described(optional(boolean), "The approver is the initiator's manager"),
      quorum: optional(either(integer(1, LIMITS.approversPerLevel), oneOf(['ALL']))),
      levelName,
      tatHours,
      stepAction: optional(oneOf(STEP_ACTIONS)),
      stepPersona: maybe(oneOf(STEP_PERSONAS)),
      requiredRole: maybe(oneOf(ROLES)),
      condition: described(maybe(condition), 'The level applies only if all that are given hold'),
      escalate: described(optional(boolean), "A breach also goes to the approvers' managers"),
    }),
    (definition) =>
      definition.email && definition.emails
        ? new InvalidValue('must name one approver or a list of them, but not both')
        : definition,
  ),
);

export const levels = list(level, { min: 1, max: LIMITS.levels });

const editable = {
  description: optionalText(LIMITS.textLength),
  priority: optional(oneOf(PRIORITIES)),
  ...clientInputs,
};

export const headingFields = {
  title,
  ...editable,
  spectators: optional(list(object({ email }), { max: LIMITS.spectators })),
  templateCode: optional(code),
};

const personaHolders = {
  dealerCode: described(optional(code), 'Who holds the DEALER levels that name nobody'),
  departmentLeadEmail: described(optional(email), 'Who holds the DEPARTMENT_LEAD levels that name nobody'),
};

export const newWorkflow = object({
  ...headingFields,
  draft: optional(boolean),
  approvalLevels: described(optional(levels), 'Give this or `templateCode`'),
  ...personaHolders,
});

export const draftEdit = object({
  title: optional(title),
  ...editable,
  approvalLevels: described(optional(levels), 'Replaces all levels. The draft then follows no template'),
  ...personaHolders,
});

const workflowFilters = {
  view: withDefault(oneOf(['all', 'pending', 'initiated']), 'all'),
  templateType: commaList(oneOf(TEMPLATE_TYPES)),
  q: described(
    optionalText(LIMITS.titleLength),
    'Part of the number or title. Initials, apostrophes and hyphens may be typed without their marks',
  ),
  waitingAt: described(levelName, 'The name of the current level'),
  priority: commaList(oneOf(PRIORITIES)),
  ...requestQuery,
  sort: withDefault(oneOf(WORKFLOW_SORTS), '-createdAt'),
};

export const workflowQuery = object({ ...workflowFilters, ...pageQuery });
export const workflowExportQuery = object({ ...workflowFilters, ...formatQuery });

const lineDecision = object({
  itemId: id,
  approvedAmount: optional(rupees),
  isApproved: optional(boolean),
  notes: optionalText(LIMITS.titleLength),
});

const items = optional(list(lineDecision, { max: LIMITS.lines, unique: 'itemId' }));

export const approval = object({ comments, items });
export const rejection = object({
  reason,
  items: described(items, 'Cuts and notes that the submitter then sees on the lines'),
  final: described(optional(boolean), 'Ends the request instead of returning it to its last form'),
});
export const withReason = object({ reason });

export const bulkApproval = object({
  items: list(object({ requestId, levelId: id, comments, ifMatch: optional(text(LIMITS.codeLength)) }), {
    min: 1,
    max: LIMITS.bulkApprovals,
  }),
  comments: described(comments, 'For each item that has none of its own'),
});

export const addition = object({
  email,
  level: described(integer(1, LIMITS.levels + 1), 'The number that the new level takes'),
  levelName,
  tatHours,
});
export const reassignment = object({
  email,
  reason,
  fromEmail: described(optional(email), 'Whom to replace, where several have yet to decide'),
});
export const handover = object({ fromEmail: email, toEmail: email, reason });
export const spectator = object({ email });
export const closing = object({ closingRemarks: optionalText(LIMITS.textLength) });
export const comment = object({
  text: text(LIMITS.textLength),
  staffOnly: described(optional(boolean), 'Dealers never see it'),
});
