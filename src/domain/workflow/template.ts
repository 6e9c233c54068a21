import type { Role, StepAction, StepPersona, TemplateType } from '../../../models/vocabulary.ts';
import { personOf, type Person, type User } from '../people/user.ts';
import { invalid, refuse, type FieldError } from '../refusal.ts';
import type { StaffedLevel } from './lifecycle.ts';
import { isAnchor, plainLevel, type LevelPlan } from './workflow.ts';

/** A level before its approvers are known. They are named, the initiator's manager, or found by persona. */
export interface LevelSpec extends Omit<LevelPlan, 'approvers'> {
  emails: string[];
  initiatorManager: boolean;
}

export interface Template {
  templateCode: string;
  version: number;
  name: string;
  templateType: TemplateType;
  levels: LevelSpec[];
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
  condition?: { totalOver: number } | null;
  escalate?: boolean;
}

export function levelSpec(input: LevelInput, position: number): LevelSpec {
  const {
    email,
    emails = email ? [email] : [],
    initiatorManager = false,
    quorum = 1,
    condition,
    ...given
  } = input;
  const { approvers, ...plan } = plainLevel({ levelName: `Level ${position + 1}`, approvers: [], ...given });
  return {
    ...plan,
    emails,
    initiatorManager,
    quorum: quorum === 'ALL' ? Math.max(1, emails.length) : quorum,
    condition: condition ? { totalOverPaise: condition.totalOver } : null,
  };
}

export const CLAIM_TEMPLATE_CODE = 'DEALER_CLAIM';

export const CLAIM_LEVELS: LevelSpec[] = (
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
).map(levelSpec);

function levelFaults(level: LevelSpec, earlier: LevelSpec[], templateType: TemplateType): (string | false)[] {
  const { emails, initiatorManager, stepAction, stepPersona, condition, quorum } = level;
  const named = emails.length > 0 || initiatorManager;
  const follows = (action: StepAction): boolean => earlier.some((other) => other.stepAction === action);
  const isClaim = templateType === 'DEALER_CLAIM';
  return [
    !named &&
      (stepPersona === null || stepPersona === 'ADDITIONAL_APPROVER') &&
      'needs an approver: email, emails, initiatorManager or a stepPersona',
    emails.length > 0 && initiatorManager && 'takes either named approvers or initiatorManager',
    quorum > Math.max(1, emails.length) && 'has a quorum above its number of approvers',
    isAnchor(level) && quorum > 1 && 'is a form, which one person submits, so its quorum must be 1',
    isAnchor(level) && condition !== null && 'is a form and cannot be conditional',
    isAnchor(level) && follows(stepAction) && `is a second ${stepAction} level`,
    stepAction === 'DEALER_PROPOSAL' &&
      follows('EXPENSE_CAPTURE') &&
      'must come before the EXPENSE_CAPTURE level',
    stepAction === 'PROPOSAL_EVALUATION' &&
      earlier.findLast(isAnchor)?.stepAction !== 'DEALER_PROPOSAL' &&
      'must follow a DEALER_PROPOSAL level, before any other form',
    condition !== null && !earlier.some(isAnchor) && 'has a condition, but no form comes before it',
    isClaim &&
      isAnchor(level) &&
      stepPersona !== 'DEALER' &&
      'is a claim form, so its stepPersona must be DEALER',
    isClaim &&
      stepPersona === 'DEALER' &&
      (named || level.requiredRole !== null) &&
      "belongs to the claim's dealer and can name no approver or role",
  ];
}

function claimFaults(levels: LevelSpec[]): string[] {
  return (['DEALER_PROPOSAL', 'EXPENSE_CAPTURE'] as const).flatMap((action) => {
    const position = levels.findIndex(({ stepAction }) => stepAction === action);
    if (position < 0) return [`a claim needs a ${action} level`];
    const reviewed = reviewersOf(levels, position).some(
      ({ stepPersona, condition }) => stepPersona !== 'DEALER' && !condition,
    );
    return reviewed ? [] : [`a claim needs an unconditional staff approval after its ${action} level`];
  });
}

/** The levels between the anchor at `position` and the next anchor, or the end. */
export function reviewersOf<L extends { stepAction: StepAction }>(levels: L[], position: number): L[] {
  const later = levels.slice(position + 1);
  const next = later.findIndex(isAnchor);
  return next < 0 ? later : later.slice(0, next);
}

/** Everything that would stop these levels from running. */
export function planFaults(levels: LevelSpec[], templateType: TemplateType, path: string): FieldError[] {
  const ofLevels = levels.flatMap((level, position) =>
    levelFaults(level, levels.slice(0, position), templateType)
      .filter((fault) => fault !== false)
      .map((message) => ({ path: `${path}.${position}`, message })),
  );
  return [
    ...ofLevels,
    ...(templateType === 'DEALER_CLAIM' ? claimFaults(levels) : []).map((message) => ({ path, message })),
  ];
}

/** The people a request's levels can draw on. */
export interface Cast {
  initiator: User;
  dealer?: User;
  departmentLead?: User;
  manager?: User;
  /** Finds an active user, or refuses, blaming `path`. */
  named: (email: string, path: string) => User;
}

export function staffLevel(
  { emails, initiatorManager, ...plan }: LevelSpec,
  cast: Cast,
  path: string,
): StaffedLevel {
  const needed = (user: User | undefined, field: string, what: string): StaffedLevel => ({
    ...plan,
    path: field,
    approvers: [user ?? refuse(invalid(field, `"${plan.levelName}" needs ${what}`, 'MISSING_APPROVER'))],
  });
  if (emails.length > 0) return { ...plan, path, approvers: emails.map((email) => cast.named(email, path)) };
  if (initiatorManager)
    return needed(cast.manager, path, "the initiator's manager, and no active one is on record");
  if (plan.stepPersona === 'DEALER') return needed(cast.dealer, 'dealerCode', 'a dealer');
  if (plan.stepPersona === 'DEPARTMENT_LEAD')
    return needed(cast.departmentLead, 'departmentLeadEmail', 'a department lead');
  return { ...plan, path, approvers: [cast.initiator] };
}

export function nextVersion(
  latest: Template | null,
  draft: Pick<Template, 'templateCode' | 'name' | 'templateType' | 'levels'>,
  by: User,
  now: Date,
): Template {
  if (latest && latest.templateType !== draft.templateType)
    refuse(invalid('templateType', `must stay ${latest.templateType}`));
  return { ...draft, version: (latest?.version ?? 0) + 1, savedAt: now, savedBy: personOf(by) };
}
