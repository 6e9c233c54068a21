import {
  objectToCrediting,
  objectToInvoicing,
  objectToVoidingCreditNote,
  objectToVoidingInvoice,
} from '../claim/settlement.ts';
import type { Claim } from '../claim/claim.ts';
import type { Actor } from '../people/user.ts';
import type { Objection } from '../refusal.ts';
import { objectToSummarising } from '../summary/summary.ts';
import * as rights from '../workflow/rights.ts';
import { currentLevelOf, type Level, type Workflow } from '../workflow/workflow.ts';
import { objectToSubmitting } from './commands.ts';

type Test = (workflow: Workflow, actor: Actor, claim: Claim | null) => boolean;

const unless =
  (object: (workflow: Workflow, actor: Actor) => Objection | null): Test =>
  (workflow, actor) =>
    !object(workflow, actor);

const atCurrentLevel =
  (object: (workflow: Workflow, level: Level, actor: Actor) => Objection | null): Test =>
  (workflow, actor) => {
    const level = currentLevelOf(workflow);
    return level !== undefined && !object(workflow, level, actor);
  };

const onClaim =
  (object: (state: { workflow: Workflow; claim: Claim }, actor: Actor) => Objection | null): Test =>
  (workflow, actor, claim) =>
    claim !== null && !object({ workflow, claim }, actor);

const TESTS = {
  submit: unless(rights.objectToDraftWork),
  edit: unless(rights.objectToDraftWork),
  submitProposal: unless((workflow, actor) => objectToSubmitting(workflow, 'PROPOSAL', actor)),
  submitCompletion: unless((workflow, actor) => objectToSubmitting(workflow, 'COMPLETION', actor)),
  approve: atCurrentLevel(rights.objectToDeciding),
  reject: atCurrentLevel(rights.objectToDeciding),
  skip: atCurrentLevel(rights.objectToSkipping),
  reassign: (workflow, actor) =>
    workflow.approvalLevels.some((level) => !rights.objectToReassigning(workflow, level, actor)),
  addApprover: unless(rights.objectToAddingApprover),
  addSpectator: unless(rights.objectToChangingSpectators),
  removeSpectator: (workflow, actor) =>
    workflow.spectators.length > 0 && !rights.objectToChangingSpectators(workflow, actor),
  pause: unless(rights.objectToPausing),
  resume: unless(rights.objectToResuming),
  cancel: unless(rights.objectToCancelling),
  close: unless(rights.objectToClosing),
  comment: unless(rights.objectIfClosed),
  attach: unless(rights.objectIfClosed),
  summarise: unless(objectToSummarising),
  recordInvoice: onClaim(objectToInvoicing),
  voidInvoice: onClaim(objectToVoidingInvoice),
  recordCreditNote: onClaim(objectToCrediting),
  voidCreditNote: onClaim(objectToVoidingCreditNote),
} satisfies Record<string, Test>;

export type Action = keyof typeof TESTS;

export const ACTIONS = Object.keys(TESTS) as Action[];

export const allowedActions = (workflow: Workflow, claim: Claim | null, actor: Actor): Action[] =>
  rights.canSee(workflow, actor) ? ACTIONS.filter((action) => TESTS[action](workflow, actor, claim)) : [];
