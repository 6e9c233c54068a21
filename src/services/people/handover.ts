import { auditUserAction } from '../../domain/audit-log/audit-entry.ts';
import { LIMITS } from '../../domain/limits.ts';
import { isMember, isStaff, type User } from '../../domain/people/user.ts';
import { invalid, RefusalError, refuse, type Refusal } from '../../domain/refusal.ts';
import { handOverRequest } from '../../domain/requests/commands.ts';
import { firstFew } from '../../domain/warnings.ts';
import { holdsAllReviews } from '../../domain/workflows/handover.ts';
import { levelsAfterHandover, nextVersion } from '../../domain/workflows/template.ts';
import type { Workflow } from '../../domain/workflows/workflow.ts';
import type { Tx } from '../../store/database/db.ts';
import { moveReports, requestsDependingOn } from '../../store/people/references.ts';
import { userByEmail } from '../../store/people/users.ts';
import { programmesNaming } from '../../store/programmes/programmes.ts';
import { handOverSummaries } from '../../store/summaries/summaries.ts';
import { templatesNaming } from '../../store/workflows/templates.ts';
import { audit, saveTemplateAudited } from '../audit-log/audit-log.ts';
import { commit, subCall, type Call } from '../context.ts';
import { blockedTeamWarnings } from '../programmes/blocked-teams.ts';
import { replaceInProgramme } from '../programmes/programmes.ts';
import { handOverScheduledReports } from '../reports/reports.ts';
import { runEach, type ItemResult } from '../requests/bulk.ts';
import { runCommand } from '../requests/command.ts';
import type { RequestRef } from '../requests/view.ts';
import { knownOrRefuse, namedUser, workerOrRefuse } from './named.ts';
import { assertMayBeReviewer } from './own-business.ts';

/** What became of a template or a programme. */
export interface RevisionResult {
  code: string;
  /** The new version, or null if the change was refused. */
  version: number | null;
  refusal: Refusal | null;
}

export interface HandoverResult {
  requests: ItemResult<RequestRef & { requestNumber: string }>[];
  templates: RevisionResult[];
  programmes: RevisionResult[];
  warnings: string[];
}

async function resultOf(code: string, revise: () => Promise<number>): Promise<RevisionResult> {
  try {
    return { code, version: await revise(), refusal: null };
  } catch (error) {
    if (!(error instanceof RefusalError)) throw error;
    return { code, version: null, refusal: error.refusal };
  }
}

async function handOverTemplates(
  call: Call,
  leaver: User,
  successor: User,
  session: Tx,
): Promise<RevisionResult[]> {
  const results: RevisionResult[] = [];
  for (const template of await templatesNaming(call.db, leaver.email, session)) {
    const revise = async (): Promise<number> => {
      const levels = levelsAfterHandover(template, leaver.email, successor);
      const revised = nextVersion(template, { ...template, levels }, call.actor, call.now());
      await saveTemplateAudited(call, template, revised, session);
      return revised.version;
    };
    results.push(await resultOf(template.templateCode, revise));
  }
  return results;
}

async function handOverProgrammes(
  call: Call,
  leaver: User,
  successor: User,
  session: Tx,
): Promise<Pick<HandoverResult, 'programmes' | 'warnings'>> {
  const results: RevisionResult[] = [];
  const doubledNames: string[] = [];
  for (const programme of await programmesNaming(call.db, leaver.email, session)) {
    const revise = (): Promise<number> =>
      !isStaff(successor)
        ? refuse(invalid('toEmail', `${successor.email} is a dealer, and a team needs staff`, 'NOT_STAFF'))
        : replaceInProgramme(call, programme, [leaver.email, successor.email], call.actor, session);
    results.push(await resultOf(programme.programmeCode, revise));
    const isDoubled = programme.teams.some(({ ownerEmail, departmentLeadEmail }) =>
      [ownerEmail, departmentLeadEmail].every((email) => email === leaver.email || email === successor.email),
    );
    if (isDoubled) doubledNames.push(programme.name);
  }
  const warning = `${successor.displayName} would be both owner and department lead of a team in ${firstFew(doubledNames)}, so ${leaver.displayName} is still named there. Give that place to someone else.`;
  return { programmes: results, warnings: doubledNames.length > 0 ? [warning] : [] };
}

function soleReviewerWarnings(successor: User, moved: Workflow[]): string[] {
  const numbers = moved
    .filter((workflow) => holdsAllReviews(workflow, successor.userId))
    .map(({ requestNumber }) => requestNumber);
  return numbers.length === 0
    ? []
    : [
        `${successor.displayName} is left with all reviews of ${firstFew(numbers)}. Reassign one of those reviews, so that a second person checks.`,
      ];
}

const reachWarnings = (leaver: User, { displayName, regions }: User): string[] =>
  regions.length === 0 ||
  (leaver.regions.length > 0 && leaver.regions.every((region) => regions.includes(region)))
    ? []
    : [
        `${displayName} is limited to ${regions.join(', ')}, but now sees and decides all that was handed over, in any region.`,
      ];

const revisedCodes = (results: RevisionResult[]): string[] =>
  results.flatMap(({ code, refusal }) => (refusal ? [] : code)).slice(0, LIMITS.handoverRequests);

/**
 * Gives a leaver's work to a successor. Templates and programmes are changed first, so that no new request gets the
 * leaver from one of them while the existing requests are being moved.
 */
export async function handOverPerson(
  call: Call,
  { fromEmail, toEmail, reason }: Record<'fromEmail' | 'toEmail' | 'reason', string>,
): Promise<HandoverResult> {
  const { db } = call;
  const leaver = knownOrRefuse(await userByEmail(db, fromEmail), fromEmail, 'fromEmail');
  if (toEmail === fromEmail) refuse(invalid('toEmail', 'must be someone else'));
  const successor = workerOrRefuse(await namedUser(call, toEmail, 'toEmail'), 'toEmail');
  if (isMember(successor))
    refuse(
      invalid(
        'toEmail',
        `${toEmail} is one of a dealer's people, and cannot take work over`,
        'UNFIT_APPROVER',
      ),
    );
  const revised = await commit(subCall(call), async (session) => {
    if (isStaff(successor)) {
      await moveReports(db, leaver, successor, session);
      await handOverSummaries(db, leaver.userId, successor.userId, session);
    }
    await audit(call, auditUserAction(leaver, 'CHANGED', { handedOverTo: successor.email, reason }), session);
    const templates = await handOverTemplates(call, leaver, successor, session);
    const { programmes, warnings } = await handOverProgrammes(call, leaver, successor, session);
    const blocked = await blockedTeamWarnings(
      call,
      await programmesNaming(db, successor.email, session),
      session,
    );
    const ofReports = isStaff(successor)
      ? await handOverScheduledReports(call, leaver, successor, session)
      : [];
    return { templates, programmes, warnings: [...warnings, ...blocked, ...ofReports] };
  });
  const dependent = await requestsDependingOn(db, leaver.userId, LIMITS.handoverRequests);
  const requests = await runEach(
    dependent.map((request) => ({ ...request, evenIfPrivate: true })),
    (ref) =>
      runCommand(subCall(call), ref, async (request, context) => {
        const result = handOverRequest(request, { leaver, successor, reason }, context);
        await assertMayBeReviewer(call, request, successor, 'toEmail');
        return result;
      }),
  );
  const moved = requests.flatMap(({ view }) => view?.workflow ?? []);
  const { templates, programmes } = revised;
  // Each request moves in a transaction of its own, so only a second entry can say what was moved.
  const finished = auditUserAction(leaver, 'FINISHED', {
    handedOverTo: successor.email,
    requests: moved.length,
    requestNumbers: moved.map(({ requestNumber }) => requestNumber),
    templates: revisedCodes(templates),
    programmes: revisedCodes(programmes),
    refused: [...requests, ...templates, ...programmes].filter(({ refusal }) => refusal).length,
  });
  await commit(subCall(call), (session) => audit(call, finished, session));
  const warnings = [
    ...soleReviewerWarnings(successor, moved),
    ...revised.warnings,
    ...reachWarnings(leaver, successor),
  ];
  return { requests, templates, programmes, warnings };
}
