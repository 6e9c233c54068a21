import type { Role, StepAction, StepPersona, TemplateType } from '../../../models/vocabulary.ts';
import { meetsRole } from '../access/permissions.ts';
import { unique } from '../lists.ts';
import { isStaff, personOf, type Person, type User } from '../people/user.ts';
import { invalid, refuse, type FieldError } from '../refusal.ts';
import type { ResolvedLevel } from './lifecycle.ts';
import type { FieldDefinition } from './own-fields.ts';
import { defineLevel, FORM_NAMES, isFormLevel, type Level, type LevelDefinition } from './workflow.ts';

/**
 * A level as a template holds it. Its approvers are named, or are the initiator's manager, or are found by
 * persona.
 */
export interface TemplateLevel extends Omit<LevelDefinition, 'approvers'> {
  emails: string[];
  initiatorManager: boolean;
  /** A claim gets this level only if both lists name it. An empty list names all. */
  onlyFor?: { regions: string[]; activityTypes: string[] } | null;
}

export interface Template {
  templateCode: string;
  version: number;
  name: string;
  templateType: TemplateType;
  levels: TemplateLevel[];
  /** A version from before data format 5 lacks them. */
  fields?: FieldDefinition[];
  savedAt: Date;
  savedBy: Person | null;
}

export interface LevelInput {
  email?: string;
  emails?: string[];
  initiatorManager?: boolean;
  quorum?: number | 'ALL';
  levelName?: string;
  tatHours?: number;
  stepAction?: StepAction;
  stepPersona?: StepPersona | null;
  requiredRole?: Role | null;
  condition?: { totalOver?: number; regions?: string[]; activityTypes?: string[] } | null;
  escalate?: boolean;
}

export function templateLevel(input: LevelInput, position: number): TemplateLevel {
  const {
    email,
    emails = email ? [email] : [],
    initiatorManager = false,
    quorum = 1,
    condition,
    ...given
  } = input;
  const { totalOver, regions = [], activityTypes = [] } = condition ?? {};
  const { approvers, ...definition } = defineLevel({
    levelName: `Level ${position + 1}`,
    approvers: [],
    ...given,
  });
  return {
    ...definition,
    emails,
    initiatorManager,
    quorum: quorum === 'ALL' ? Math.max(1, emails.length) : quorum,
    condition: totalOver === undefined ? null : { totalOverPaise: totalOver },
    ...(regions.length + activityTypes.length > 0 && { onlyFor: { regions, activityTypes } }),
  };
}

/** Gives the level that would make this one again. Unless it is for the manager, each of its approvers is named. */
export const templateLevelOf = (level: Level): TemplateLevel => {
  const { levelName, stepAction, stepPersona, quorum, requiredRole, condition, tatHours, escalate } = level;
  const definition = {
    levelName,
    stepAction,
    stepPersona,
    quorum,
    requiredRole,
    condition,
    tatHours,
    escalate,
  };
  const initiatorManager = level.followsManager ?? false;
  return {
    ...definition,
    emails: initiatorManager ? [] : level.approvers.map(({ email }) => email),
    initiatorManager,
  };
};

export const CLAIM_TEMPLATE_CODE = 'DEALER_CLAIM';

export const CLAIM_LEVELS: TemplateLevel[] = (
  [
    { levelName: 'Dealer Proposal', stepAction: 'DEALER_PROPOSAL', stepPersona: 'DEALER', tatHours: 27 },
    {
      levelName: 'Initiator Review',
      stepAction: 'PROPOSAL_EVALUATION',
      stepPersona: 'INITIATOR',
      tatHours: 18,
    },
    { levelName: 'Lead Approval', stepPersona: 'DEPARTMENT_LEAD', tatHours: 27 },
    { levelName: 'Dealer Completion', stepAction: 'EXPENSE_CAPTURE', stepPersona: 'DEALER', tatHours: 45 },
    { levelName: 'Claim Approval', stepPersona: 'INITIATOR', tatHours: 18 },
  ] satisfies LevelInput[]
).map(templateLevel);

function levelErrors(
  level: TemplateLevel,
  earlier: TemplateLevel[],
  templateType: TemplateType,
): (string | false)[] {
  const { emails, initiatorManager, stepAction, stepPersona, condition, quorum, onlyFor = null } = level;
  const named = emails.length > 0 || initiatorManager;
  const follows = (action: StepAction): boolean => earlier.some((other) => other.stepAction === action);
  const isClaim = templateType === 'DEALER_CLAIM';
  return [
    !named && (stepPersona === null || stepPersona === 'ADDITIONAL_APPROVER') && 'needs an approver',
    emails.length > 0 &&
      initiatorManager &&
      "can go to named people or to the initiator's manager, but not to both",
    quorum > Math.max(1, emails.length) && 'needs more approvals than it has approvers',
    isFormLevel(level) &&
      quorum > 1 &&
      'is a form, which one person submits, so it cannot need several approvals',
    isFormLevel(level) && condition !== null && 'is a form, so it cannot depend on an amount',
    isFormLevel(level) && onlyFor !== null && 'is a form, so it cannot depend on a region or an activity',
    !isClaim &&
      onlyFor !== null &&
      'cannot depend on a region or an activity, because only a claim has those',
    isFormLevel(level) && follows(stepAction) && `asks for the ${FORM_NAMES[stepAction] ?? ''} a second time`,
    stepAction === 'DEALER_PROPOSAL' &&
      follows('EXPENSE_CAPTURE') &&
      'asks for the proposal, so it must come before the expenses',
    stepAction === 'PROPOSAL_EVALUATION' &&
      earlier.findLast(isFormLevel)?.stepAction !== 'DEALER_PROPOSAL' &&
      'reviews a proposal, so it must come after the proposal and before the expenses',
    condition !== null &&
      !earlier.some(isFormLevel) &&
      'depends on an amount, but no proposal or expenses come before it',
    isClaim &&
      isFormLevel(level) &&
      stepPersona !== 'DEALER' &&
      "is one of a claim's forms, so the dealer must fill it in",
    isClaim &&
      stepPersona === 'DEALER' &&
      (named || level.requiredRole !== null) &&
      "belongs to the claim's dealer and can name no approver or role",
  ];
}

export function claimTemplateErrors(levels: TemplateLevel[]): string[] {
  return (['DEALER_PROPOSAL', 'EXPENSE_CAPTURE'] as const).flatMap((action) => {
    const position = levels.findIndex(({ stepAction }) => stepAction === action);
    if (position < 0) return [`must include one at which the dealer submits the ${FORM_NAMES[action] ?? ''}`];
    const reviewed = reviewersOf(levels, position).some(
      ({ stepPersona, condition }) => stepPersona !== 'DEALER' && !condition,
    );
    return reviewed
      ? []
      : [`must include an approval of the ${FORM_NAMES[action] ?? ''} by staff, whatever the amount`];
  });
}

/** Gives the levels that review the form at `position`: those up to the next form level, or to the end. */
export function reviewersOf<L extends { stepAction: StepAction }>(levels: L[], position: number): L[] {
  const later = levels.slice(position + 1);
  const next = later.findIndex(isFormLevel);
  return next < 0 ? later : later.slice(0, next);
}

/** Lists everything that would stop these levels from running. */
export function templateErrors(
  levels: TemplateLevel[],
  templateType: TemplateType,
  path: string,
): FieldError[] {
  const ofLevels = levels.flatMap((level, position) =>
    levelErrors(level, levels.slice(0, position), templateType)
      .filter((fault) => fault !== false)
      .map((message) => ({ path: `${path}.${position}`, message })),
  );
  return [
    ...ofLevels,
    ...(templateType === 'DEALER_CLAIM' ? claimTemplateErrors(levels) : []).map((message) => ({
      path,
      message,
    })),
  ];
}

/** The people from whom a request's levels get their approvers. */
export interface ApproverPool {
  initiator: User;
  dealer?: User;
  departmentLead?: User;
  manager?: User;
  /** Finds a user, or refuses and names `path` as the bad field. */
  named: (email: string, path: string) => User;
}

export function resolveApprovers(
  { emails, initiatorManager, onlyFor, ...definition }: TemplateLevel,
  pool: ApproverPool,
  path: string,
): ResolvedLevel {
  const isNeeded = `is needed for "${definition.levelName}"`;
  const needed = (user: User | undefined, field: string, whyMissing: string): ResolvedLevel => ({
    ...definition,
    path: field,
    approvers: [user ?? refuse(invalid(field, whyMissing, 'MISSING_APPROVER'))],
  });
  if (emails.length > 0)
    return { ...definition, path, approvers: emails.map((email) => pool.named(email, path)) };
  if (initiatorManager)
    return {
      followsManager: true,
      ...needed(
        pool.manager,
        path,
        `needs the initiator's manager for "${definition.levelName}", and no active one is on record`,
      ),
    };
  if (definition.stepPersona === 'DEALER') return needed(pool.dealer, 'dealerCode', isNeeded);
  if (definition.stepPersona === 'DEPARTMENT_LEAD')
    return needed(pool.departmentLead, 'departmentLeadEmail', isNeeded);
  return { ...definition, path, approvers: [pool.initiator] };
}

export function nextVersion(
  latest: Template | null,
  draft: Pick<Template, 'templateCode' | 'name' | 'templateType' | 'levels' | 'fields'>,
  by: Person | null,
  now: Date,
): Template {
  if (latest && latest.templateType !== draft.templateType)
    refuse(invalid('templateType', 'cannot be changed once the template has been saved'));
  const { templateCode, name, templateType, levels, fields = [] } = draft;
  return {
    templateCode,
    name,
    templateType,
    levels,
    fields,
    version: (latest?.version ?? 0) + 1,
    savedAt: now,
    savedBy: by && personOf(by),
  };
}

/**
 * Gives the levels with `successor` in place of `fromEmail`. Where the successor may not hold a level, the address
 * is just removed. That is refused if the other approvers could not meet the quorum.
 */
export function levelsAfterHandover(
  { levels, templateType }: Template,
  fromEmail: string,
  successor: User,
): TemplateLevel[] {
  return levels.map((level) => {
    if (!level.emails.includes(fromEmail)) return level;
    const fits =
      meetsRole(successor, level.requiredRole) && !(templateType === 'DEALER_CLAIM' && !isStaff(successor));
    const replacement = fits ? [successor.email] : [];
    const emails = unique(level.emails.flatMap((email) => (email === fromEmail ? replacement : email)));
    if (emails.length < level.quorum)
      refuse(
        invalid(
          'toEmail',
          `${successor.email} cannot take that place at "${level.levelName}"`,
          'UNFIT_APPROVER',
        ),
      );
    return { ...level, emails };
  });
}

export const levelsAfterAddressChange = (
  { levels }: Template,
  oldEmail: string,
  newEmail: string,
): TemplateLevel[] =>
  levels.map((level) => ({
    ...level,
    emails: unique(level.emails.map((email) => (email === oldEmail ? newEmail : email))),
  }));
