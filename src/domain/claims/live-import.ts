import type { Calendar } from '../calendar/working-time.ts';
import { askedTotal, countedTotal, FORM_ACTIONS, NO_FORMS, type Forms } from '../forms/form.ts';
import type { User } from '../people/user.ts';
import { invalid, refuse } from '../refusal.ts';
import { applyWorkflowResult, payloadRules, type CommandResult } from '../requests/request.ts';
import { ALERT_PERCENTS } from '../workflows/clock.ts';
import { newEvent } from '../workflows/event.ts';
import { openWorkflow } from '../workflows/lifecycle.ts';
import { levelsOfClaim } from '../workflows/matrix.ts';
import { advance } from '../workflows/routing.ts';
import { resolveApprovers, type Template } from '../workflows/template.ts';
import { isFormLevel, type Level } from '../workflows/workflow.ts';
import { fundingDetails } from './claim.ts';
import { importedDetails, importedForms, type ImportContext, type ImportedClaim } from './imported-claim.ts';

export interface LiveImportContext extends ImportContext {
  template: Template;
  calendar: Calendar;
  manager: User | undefined;
  named: (email: string, path: string) => User;
}

/** A file does not say which level a claim is at, so this infers from its amounts how many levels it has passed. */
function levelsBehind({ approvedBudget }: ImportedClaim, forms: Forms, levels: Level[]): number {
  const positionOf = (action: string): number => levels.findIndex(({ stepAction }) => stepAction === action);
  if (forms.COMPLETION) return positionOf(FORM_ACTIONS.COMPLETION) + 1;
  if (!forms.PROPOSAL) return 0;
  return approvedBudget ? positionOf(FORM_ACTIONS.COMPLETION) : positionOf(FORM_ACTIONS.PROPOSAL) + 1;
}

/**
 * Before any expenses, an approved total of 0 means that the proposal is not approved yet. After them it means that
 * nothing was approved, so all of them are an overrun. Any other total must equal the sum of the lines' approved
 * amounts, because a claim in progress derives its figures from its lines.
 */
function liveForms(given: ImportedClaim, context: ImportContext): Forms {
  const { approvedBudget, proposal, completion } = given;
  if (proposal.costBreakup.length === 0)
    return completion ? refuse(invalid('proposal', 'is empty, but the claim has expenses')) : NO_FORMS;
  const approvedAmount = approvedBudget === 0 && completion ? 0 : undefined;
  const costBreakup = approvedBudget
    ? proposal.costBreakup
    : proposal.costBreakup.map((line) => ({ ...line, approvedAmount }));
  const forms = importedForms({ ...given, proposal: { costBreakup } }, context);
  if (approvedBudget && approvedBudget !== countedTotal(forms.PROPOSAL))
    refuse(
      invalid(
        'approvedAmount',
        'of a claim in progress must be given for each line, and be at most what that line proposes',
      ),
    );
  return forms;
}

/** The file does not say who passed the earlier levels, so they have no votes. */
const passedElsewhere = (level: Level): Level => ({
  ...level,
  status: isFormLevel(level) ? 'APPROVED' : 'SKIPPED',
  round: 1,
  isImported: true,
});

/**
 * Marks a level's reminders and its breach alert as already sent. An import starts thousands of clocks at the same
 * instant, and their alerts would otherwise all go out together.
 */
const withoutAlerts = (level: Level): Level => ({
  ...level,
  clock: level.clock && { ...level.clock, alertsSent: ALERT_PERCENTS.length, nextAlertAt: null },
});

/** A claim that is still in progress goes on under the built-in template, from the step that its figures show. */
export function liveClaim(given: ImportedClaim, context: LiveImportContext): CommandResult {
  const { requestId, initiator, dealer, departmentLead, manager, named, template } = context;
  const { requestNumber, title, description = null, createdAt } = given;
  if (!departmentLead)
    refuse(
      invalid(
        'departmentLeadEmail',
        `is needed for a claim in progress, because ${initiator.email} has no active manager on record`,
      ),
    );
  const pool = { initiator, dealer, departmentLead, manager, named };
  const claim = importedDetails(given, context);
  const opened = openWorkflow(
    {
      requestId,
      requestNumber,
      title,
      description,
      initiator,
      templateType: 'DEALER_CLAIM',
      template: { templateCode: template.templateCode, version: template.version },
      priority: 'STANDARD',
      levels: levelsOfClaim(
        template,
        { region: claim.dealer.region, activityType: claim.activityType },
        'template',
      )
        .map((level) => resolveApprovers(level, pool, 'template'))
        .map((level) => (level.stepPersona === 'INITIATOR' ? { ...level, path: 'initiatorEmail' } : level)),
      spectators: [],
      draft: true,
    },
    { ...context, actor: { ...initiator, coveringFor: [] } },
  );
  const forms = liveForms(given, context);
  const behind = levelsBehind(given, forms, opened.workflow.approvalLevels);
  const approvalLevels = opened.workflow.approvalLevels.map((level, position) =>
    position < behind ? passedElsewhere(level) : level,
  );
  const request = {
    workflow: { ...opened.workflow, approvalLevels, createdAt, isPrivate: false },
    forms,
    claim,
    fileHashes: [],
  };
  const { workflow, events } = advance(request.workflow, context, payloadRules(request));
  const progress = {
    levelsPassed: behind,
    proposedPaise: forms.PROPOSAL && askedTotal(forms.PROPOSAL),
    approvedPaise: countedTotal(forms.PROPOSAL),
    spentPaise: forms.COMPLETION && askedTotal(forms.COMPLETION),
  };
  const imported = newEvent('REQUEST_IMPORTED', context.importer, {
    details: { ...opened.events[0]?.details, ...fundingDetails(request.claim), status: 'PENDING', progress },
  });
  return applyWorkflowResult(request, {
    workflow: { ...workflow, approvalLevels: workflow.approvalLevels.map(withoutAlerts) },
    events: [imported, ...events],
  });
}
