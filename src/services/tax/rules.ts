import { ruleWarnings, type TdsRules } from '../../domain/tax/tds.ts';
import type { Tx } from '../../store/database/db.ts';
import { readSetting } from '../../store/installation/settings.ts';
import { saveSettingAudited } from '../audit-log/audit-log.ts';
import { commit, type AppContext, type Call } from '../context.ts';
import { assertUnchanged, EDITABLE } from '../editions.ts';

export const readTds = async ({ db }: AppContext, session?: Tx): Promise<TdsRules | null> =>
  (await readSetting(db, 'tds', session)) ?? null;

/** New rules apply from the next invoice on. A section or code that is left out stays as it is. */
export const saveTds = (call: Call, given: TdsRules): Promise<TdsRules & { warnings: string[] }> =>
  commit(call, async (session) => {
    const earlier = await readTds(call, session);
    assertUnchanged(call, EDITABLE.tds, earlier);
    const rules = { ...earlier, ...given };
    await saveSettingAudited(call, 'tds', rules, session);
    return { ...rules, warnings: ruleWarnings(rules) };
  });
