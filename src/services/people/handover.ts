import { LIMITS } from '../../domain/limits.ts';
import { isDealer, type User } from '../../domain/people/user.ts';
import { invalid, RefusalError, refuse, type Refusal } from '../../domain/refusal.ts';
import { handOverRequest } from '../../domain/requests/commands.ts';
import { levelsAfterHandover, nextVersion } from '../../domain/workflows/template.ts';
import type { Tx } from '../../store/db.ts';
import { moveReports, requestsDependingOn } from '../../store/people/references.ts';
import { userByEmail } from '../../store/people/users.ts';
import { saveTemplate, templatesNaming } from '../../store/workflows/templates.ts';
import { commit, subCall, type Call } from '../context.ts';
import { runCommand } from '../requests/command.ts';
import type { RequestRef } from '../requests/view.ts';
import { runEach, type ItemResult } from '../workflows/decide.ts';
import { knownOrRefuse, namedUser } from './named.ts';

export interface TemplateResult {
  templateCode: string;
  /** The new version, or null if the template was refused. */
  version: number | null;
  refusal: Refusal | null;
}

export interface HandoverResult {
  requests: ItemResult<RequestRef>[];
  templates: TemplateResult[];
}

async function handOverTemplates(
  call: Call,
  leaver: User,
  successor: User,
  session: Tx,
): Promise<TemplateResult[]> {
  const results: TemplateResult[] = [];
  for (const template of await templatesNaming(call.db, leaver.email, session)) {
    const { templateCode } = template;
    try {
      const levels = levelsAfterHandover(template, leaver.email, successor);
      const revised = nextVersion(template, { ...template, levels }, call.actor, call.now());
      await saveTemplate(call.db, revised, session);
      results.push({ templateCode, version: revised.version, refusal: null });
    } catch (error) {
      if (!(error instanceof RefusalError)) throw error;
      results.push({ templateCode, version: null, refusal: error.refusal });
    }
  }
  return results;
}

/** Templates come first, so that no request is opened with the leaver while the others are being moved. */
export async function handOverPerson(
  call: Call,
  { fromEmail, toEmail, reason }: Record<'fromEmail' | 'toEmail' | 'reason', string>,
): Promise<HandoverResult> {
  const { db } = call;
  const leaver = knownOrRefuse(await userByEmail(db, fromEmail), fromEmail, 'fromEmail');
  if (toEmail === fromEmail) refuse(invalid('toEmail', 'must be someone else'));
  const successor = await namedUser(call, toEmail, 'toEmail');
  const templates = await commit(subCall(call), async (session) => {
    if (!isDealer(successor)) await moveReports(db, leaver, successor, session);
    return handOverTemplates(call, leaver, successor, session);
  });
  const requestIds = await requestsDependingOn(db, leaver.userId, LIMITS.handoverRequests);
  const requests = await runEach(
    requestIds.map((requestId) => ({ requestId, evenIfPrivate: true })),
    (ref) =>
      runCommand(subCall(call), ref, (request, context) =>
        handOverRequest(request, { leaver, successor, reason }, context),
      ),
  );
  return { requests, templates };
}
