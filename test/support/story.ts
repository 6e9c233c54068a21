// Drives one request through the pure commands, and keeps its trail.
import { inventedGstin } from '../../scripts/samples/people.ts';
import { flagsOf } from '../../src/domain/claims/flags.ts';
import { panOf } from '../../src/domain/payments/payee.ts';
import { attach } from '../../src/domain/requests/attachments.ts';
import {
  approveLevel,
  handOverRequest,
  rejectLevel,
  skipLevel,
  submitForm,
} from '../../src/domain/requests/commands.ts';
import { placeFile } from '../../src/domain/requests/placing.ts';
import { applyWorkflowResult, payloadRules } from '../../src/domain/requests/request.ts';
import { recordInvoice } from '../../src/domain/settlement/invoice.ts';
import { recordCreditNote, voidDocument } from '../../src/domain/settlement/settlement.ts';
import { withdraw } from '../../src/domain/settlement/withdrawal.ts';
import { newTaxpayer } from '../../src/domain/tax/taxpayer.ts';
import { withTds } from '../../src/domain/tax/withholding.ts';
import {
  cancel,
  close,
  comment,
  editDraft,
  pause,
  resume,
  submitDraft,
} from '../../src/domain/workflows/lifecycle.ts';
import {
  addApprover,
  addSpectator,
  reassign,
  removeSpectator,
} from '../../src/domain/workflows/participants.ts';
import { removeLevel } from '../../src/domain/workflows/removal.ts';
import { resolveApprovers, templateLevel } from '../../src/domain/workflows/template.ts';
import { levelById } from '../../src/domain/workflows/workflow.ts';
import { FORMAT_VERSION } from '../../src/store/migrations/format.ts';
import { commandContextOf, imported, opened, PEOPLE, whyRefused } from './pure.ts';

export const TAX = {
  company: { name: null, registrations: [], defaultGstin: inventedGstin('KA', 1) },
  gstRates: [0, 5, 18],
  financialYearStartMonth: 4,
};

/** A level from a few words: `named('lead boss', { quorum: 2 })`. */
export const named = (names, fields = {}) =>
  templateLevel(
    { levelName: names, emails: names.split(' ').map((name) => `${name}@x.example`), ...fields },
    0,
  );

export const byPersona = (stepPersona, fields = {}) =>
  templateLevel({ levelName: stepPersona, stepPersona, ...fields }, 0);

const linesOf = (lines) =>
  lines.map((line, index) => ({
    description: `Item ${index}`,
    ...(typeof line === 'number' ? { amount: line } : line),
  }));

const onWorkflow = (command) => (request, context, input) =>
  applyWorkflowResult(request, command(request.workflow, context, input));

const onClaim = (command) => (request, context, input) => {
  const { claim, events } = command(request, context, input);
  return { request: { ...request, claim }, events };
};

const FILES = ['a', 'b', 'c'].map((id) => ({
  attachmentId: id,
  fileName: `${id}.pdf`,
  sha256: `hash of ${id}`,
}));

/** Each command, under its name in `allowedActions` where it has one. */
const COMMANDS = {
  submit: onWorkflow((workflow, context, { activeIds }) => submitDraft(workflow, activeIds, context)),
  edit: onWorkflow((workflow, context, { levels, people = PEOPLE }) => {
    const pool = { initiator: context.actor, named: (email) => people[email.split('@')[0]] };
    return editDraft(
      workflow,
      { levels: levels.map((level) => resolveApprovers(level, pool, 'levels')) },
      context,
    );
  }),
  submitProposal: (request, context, { lines = [100] }) =>
    submitForm(request, { kind: 'PROPOSAL', lines: linesOf(lines) }, context),
  submitCompletion: (request, context, { lines = [100] }) =>
    submitForm(request, { kind: 'COMPLETION', lines: linesOf(lines) }, context),
  approve: (request, context, input) => approveLevel(request, input, context),
  reject: (request, context, input) => rejectLevel(request, input, context),
  skip: (request, context, { levelId, reason }) => skipLevel(request, levelId, reason, context),
  addApprover: onWorkflow((workflow, context, input) => addApprover(workflow, input, context)),
  reassign: onWorkflow((workflow, context, input) =>
    reassign(workflow, levelById(workflow, input.levelId), input, context),
  ),
  removeLevel: (request, context, { levelId }) =>
    applyWorkflowResult(
      request,
      removeLevel(request.workflow, levelById(request.workflow, levelId), context, payloadRules(request)),
    ),
  placeFile: (request, context, { file = 0, line = 0, swap }) => {
    const { lines = [] } = request.forms.COMPLETION ?? request.forms.PROPOSAL ?? {};
    const itemId = line === null ? null : (lines[line]?.lineId ?? 'none');
    return placeFile(request, FILES[file], FILES, { itemId, swap }, context);
  },
  comment: onWorkflow((workflow, context) => comment(workflow, { text: 'Why?' }, context)),
  handOver: (request, context, input) => handOverRequest(request, input, context),
  addSpectator: onWorkflow((workflow, context, { user }) => addSpectator(workflow, user, context)),
  removeSpectator: onWorkflow((workflow, context, { user }) =>
    removeSpectator(workflow, user.userId, context),
  ),
  pause: onWorkflow((workflow, context, { reason }) => pause(workflow, reason, context)),
  resume: onWorkflow(resume),
  cancel: onWorkflow((workflow, context, { reason }) => cancel(workflow, reason, context)),
  close: onWorkflow((workflow, context) => close(workflow, null, context)),
  attach: (request, context, { staffOnly }) =>
    attach(request, { attachmentId: 'file', fileName: 'a.pdf', sha256: 'hash', staffOnly }, context),
  withdraw: (request, context, { reason }) => withdraw(request, reason, context),
  // With `tds` rules it is taxed as its taxpayer's first invoice.
  recordInvoice: onClaim(
    (request, context, { dealer = PEOPLE[request.claim.dealer.userId], tax = TAX, tds = null, ...input }) =>
      withTds(
        recordInvoice(
          request,
          { invoiceNumber: 'B-1', invoiceDate: '2027-01-04', gstRate: 18, ...input },
          dealer,
          tax,
          context,
        ),
        newTaxpayer(dealer.userId, panOf(dealer, undefined)),
        tds,
      ),
  ),
  recordCreditNote: onClaim(
    (request, context, { creditNoteNumber = 'CN-1', date = '2027-01-04', kind = 'COMMERCIAL' }) =>
      recordCreditNote(request, { creditNoteNumber, date, kind }, TAX, context),
  ),
  voidInvoice: onClaim((request, context, { reason }) => voidDocument(request, 'invoice', reason, context)),
  voidCreditNote: onClaim((request, context, { reason }) =>
    voidDocument(request, 'creditNote', reason, context),
  ),
};

const actorOf = (who) => (typeof who === 'string' ? PEOPLE[who] : who);

export class Story {
  trail = [];

  /** With `file`, the claim is imported and not opened. */
  constructor(options) {
    this.accept(options?.file ? imported(options.file) : opened(options));
  }

  get workflow() {
    return this.request.workflow;
  }

  get level() {
    return this.workflow.approvalLevels[this.workflow.currentLevel - 1];
  }

  /** Gives the current level's name and approvers, or the status once there is none. */
  get waitsFor() {
    const { level } = this;
    return level
      ? `${level.levelName}: ${level.approvers.map(({ userId }) => userId).join(' ')}`
      : this.workflow.status;
  }

  /** Gives the flags that need no other claim and no file. */
  get flags() {
    const nothing = { readings: [], otherReceipts: [], candidates: [], businessIds: [] };
    const context = {
      ...nothing,
      reader: PEOPLE.manager,
      isDealerActive: true,
      now: new Date('2028-01-01'),
      zone: 'Asia/Kolkata',
      yearStartMonth: 4,
    };
    return flagsOf(this.request, context);
  }

  accept({ request, events }) {
    this.request = request;
    this.events = events;
    for (const event of events)
      this.trail.push({ ...event, sequence: this.trail.length + 1, format: FORMAT_VERSION });
    return this;
  }

  /** Applies what a step of a payment run does to the claim. */
  follow({ changeClaim }) {
    const { claim, events } = changeClaim(this.request);
    return this.accept({ request: { ...this.request, claim }, events });
  }

  /** Gives a command's result without keeping it. `at` is a level's number, and `cut` maps lines to amounts. */
  attempt(name, who, { at, cut, now, ...input } = {}) {
    const { approvalLevels } = this.workflow;
    const { COMPLETION, PROPOSAL } = this.request.forms;
    const level = at ? approvalLevels[at - 1] : (this.level ?? approvalLevels.at(-1));
    const items =
      cut &&
      Object.entries(cut).map(([line, decision]) => ({
        itemId: (COMPLETION ?? PROPOSAL).lines[line].lineId,
        ...(typeof decision === 'number' ? { approvedAmount: decision } : decision),
      }));
    return COMMANDS[name](this.request, commandContextOf(actorOf(who), now), {
      levelId: level?.levelId,
      reason: 'A reason',
      items,
      ...input,
    });
  }

  do(name, who, input) {
    return this.accept(this.attempt(name, who, input));
  }

  refuses(name, who, input) {
    return whyRefused(() => this.attempt(name, who, input));
  }

  approve(...people) {
    for (const who of people) this.do('approve', who);
    return this;
  }

  propose(...lines) {
    return this.do('submitProposal', this.level.approvers[0].userId, { lines });
  }

  report(...lines) {
    return this.do('submitCompletion', this.level.approvers[0].userId, { lines });
  }

  handOver(from, to) {
    return this.do('handOver', 'admin', { leaver: actorOf(from), successor: actorOf(to) });
  }
}

/** A claim on the built-in template that waits for the review of its expenses. */
export const reportedClaim = (proposed = 100, spent = proposed, options = {}) =>
  new Story(options)
    .propose(...[proposed].flat())
    .approve('asha', 'lead')
    .report(...[spent].flat());

export const approvedClaim = (...args) => reportedClaim(...args).approve('asha');
