import { auditChange } from '../../domain/audit-log/audit-entry.ts';
import { layoutErrors, type BankLayout, type LayoutTerms } from '../../domain/banks/layout.ts';
import { SHIPPED_LAYOUTS } from '../../domain/banks/shipped-layouts.ts';
import { LIMITS } from '../../domain/limits.ts';
import { signatureOf } from '../../domain/people/user.ts';
import { conflict, invalid, notFound, refuse, refuseIfInvalid } from '../../domain/refusal.ts';
import type { Tx } from '../../store/database/db.ts';
import { readSetting, writeSetting } from '../../store/installation/settings.ts';
import { audit } from '../audit-log/audit-log.ts';
import { commit, type AppContext, type Call } from '../context.ts';
import { assertUnchanged, EDITABLE } from '../editions.ts';

/** These values of a bank file's `format` are not layouts. */
export const PLAIN_FORMATS = ['csv', 'pain.001'];

export const listLayouts = async ({ db }: AppContext, session?: Tx): Promise<BankLayout[]> => [
  ...SHIPPED_LAYOUTS,
  ...((await readSetting(db, 'bankLayouts', session)) ?? []),
];

const withCode = (layouts: BankLayout[], code: string): BankLayout | undefined =>
  layouts.find(({ layoutCode }) => layoutCode === code);

export const readLayout = async (context: AppContext, code: string): Promise<BankLayout> =>
  withCode(await listLayouts(context), code) ?? refuse(notFound('bank layout'));

/** Gives the layout that the field at `path` names. `others` are what else that field may say. */
export async function namedLayout(
  context: AppContext,
  code: string,
  { path, others = [], session }: { path: string; others?: string[]; session?: Tx },
): Promise<BankLayout> {
  const layouts = await listLayouts(context, session);
  const choices = [...others, ...layouts.map(({ layoutCode }) => layoutCode)];
  return withCode(layouts, code) ?? refuse(invalid(path, `must be one of ${choices.join(', ')}`));
}

/** A layout that comes with Claimflow never changes here, so its code always means what the docs say. */
export const saveLayout = (call: Call, layoutCode: string, terms: LayoutTerms): Promise<BankLayout> =>
  commit(call, async (session) => {
    if (PLAIN_FORMATS.includes(layoutCode)) refuse(invalid('layoutCode', 'is the name of another format'));
    refuseIfInvalid(layoutErrors(terms));
    const layouts = await listLayouts(call, session);
    const before = withCode(layouts, layoutCode);
    assertUnchanged(call, EDITABLE.bankLayout, before);
    const after = { ...terms, layoutCode, saved: signatureOf(call.actor, call.now()) };
    const { editionOf } = EDITABLE.bankLayout;
    if (before && editionOf(before) === editionOf(after)) return before;
    if (before?.saved === null)
      refuse(
        conflict(
          'SHIPPED_LAYOUT',
          `The layout ${layoutCode} comes with Claimflow. Save your copy under another code.`,
        ),
      );
    const others = layouts.filter((layout) => layout.saved && layout !== before);
    if (others.length >= LIMITS.bankLayouts)
      refuse(
        conflict('LIMIT_REACHED', `At most ${LIMITS.bankLayouts} layouts can be saved. Change one of them.`),
      );
    await writeSetting(call.db, 'bankLayouts', [...others, after], session);
    const named = {
      subject: 'SETTING',
      subjectId: `bankLayouts/${layoutCode}`,
      label: `Bank layout ${layoutCode}`,
    } as const;
    await audit(
      call,
      auditChange(named, before && { ...before, saved: null }, { ...after, saved: null }),
      session,
    );
    return after;
  });
