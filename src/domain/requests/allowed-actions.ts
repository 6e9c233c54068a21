import type { Actor } from '../access/actor.ts';
import { can } from '../access/permissions.ts';
import type { Claim } from '../claims/claim.ts';
import type { DealerHold } from '../payments/dealer-hold.ts';
import { whyCannotRequestRecovery } from '../recoveries/rights.ts';
import type { Refusal } from '../refusal.ts';
import {
  whyCannotInvoice,
  whyCannotRecordCreditNote,
  whyCannotVoidCreditNote,
  whyCannotVoidInvoice,
  type PayableState,
} from '../settlement/rights.ts';
import { whyCannotWithdraw } from '../settlement/withdrawal.ts';
import { whyCannotSummarise } from '../summaries/summary.ts';
import { whyCannotRemoveLevel } from '../workflows/removal.ts';
import * as rights from '../workflows/rights.ts';
import { currentLevelOf, type Level, type Workflow } from '../workflows/workflow.ts';
import { whyCannotAttach } from './attachments.ts';
import { whyCannotSubmitForm } from './commands.ts';
import { checkMemberMayAct } from './members.ts';
import { whyCannotPlaceFile } from './placing.ts';

type Test = (
  workflow: Workflow,
  actor: Actor,
  claim: Claim | null,
  dealerHold?: DealerHold | null,
) => boolean;

const unless =
  (whyNot: (workflow: Workflow, actor: Actor) => Refusal | null): Test =>
  (workflow, actor) =>
    !whyNot(workflow, actor);

const atCurrentLevel =
  (whyNot: (workflow: Workflow, level: Level, actor: Actor) => Refusal | null): Test =>
  (workflow, actor) => {
    const level = currentLevelOf(workflow);
    return level !== undefined && !whyNot(workflow, level, actor);
  };

const onClaim =
  (whyNot: (state: PayableState, actor: Actor) => Refusal | null): Test =>
  (workflow, actor, claim, dealerHold) =>
    claim !== null && !whyNot({ workflow, claim, dealerHold }, actor);

const TESTS = {
  submit: unless(rights.whyCannotEditDraft),
  edit: unless(rights.whyCannotEditDraft),
  submitProposal: unless((workflow, actor) => whyCannotSubmitForm(workflow, 'PROPOSAL', actor)),
  submitCompletion: unless((workflow, actor) => whyCannotSubmitForm(workflow, 'COMPLETION', actor)),
  approve: atCurrentLevel(rights.whyCannotDecide),
  reject: atCurrentLevel(rights.whyCannotDecide),
  skip: atCurrentLevel(rights.whyCannotSkip),
  reassign: (workflow, actor) =>
    workflow.approvalLevels.some((level) => !rights.whyCannotReassign(workflow, level, actor)),
  addApprover: unless(rights.whyCannotAddApprover),
  removeLevel: (workflow, actor) =>
    workflow.approvalLevels.some((level) => !whyCannotRemoveLevel(workflow, level, actor)),
  addSpectator: unless(rights.whyCannotChangeSpectators),
  removeSpectator: (workflow, actor) =>
    workflow.spectators.length > 0 && !rights.whyCannotChangeSpectators(workflow, actor),
  pause: unless(rights.whyCannotPause),
  resume: unless(rights.whyCannotResume),
  cancel: unless(rights.whyCannotCancel),
  close: unless(rights.whyCannotClose),
  comment: unless(rights.checkNotClosed),
  attach: (workflow, actor, claim) => !whyCannotAttach(workflow, actor, claim),
  placeFile: unless(whyCannotPlaceFile),
  summarise: unless(whyCannotSummarise),
  withdraw: onClaim(whyCannotWithdraw),
  recordInvoice: onClaim(whyCannotInvoice),
  voidInvoice: onClaim(whyCannotVoidInvoice),
  recordCreditNote: onClaim(whyCannotRecordCreditNote),
  voidCreditNote: onClaim(whyCannotVoidCreditNote),
  requestRecovery: onClaim(whyCannotRequestRecovery),
} satisfies Record<string, Test>;

export type Action = keyof typeof TESTS;

export const ACTIONS = Object.keys(TESTS) as Action[];

export const allowedActions = (
  workflow: Workflow,
  claim: Claim | null,
  actor: Actor,
  dealerHold?: DealerHold | null,
): Action[] =>
  rights.canSee({ workflow, claim }, actor) &&
  can(actor, 'requests.act') &&
  !checkMemberMayAct({ workflow, claim }, actor)
    ? ACTIONS.filter((action) => TESTS[action](workflow, actor, claim, dealerHold))
    : [];
