import { changedBank, type CompanyBankInput } from '../../domain/banks/company-bank.ts';
import { DEFAULT_ACCOUNTS, type AccountNames, type CompanyAccounts } from '../../domain/journal/accounts.ts';
import { ruleWarnings, type TdsRules } from '../../domain/tax/tds.ts';
import type { Tx } from '../../store/database/db.ts';
import { readSetting } from '../../store/installation/settings.ts';
import { saveSettingAudited } from '../audit-log/audit-log.ts';
import { namedLayout } from '../banks/layouts.ts';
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

/** An account that is newer than the saved names has its usual name. */
export async function readAccounts({ db }: AppContext, session?: Tx): Promise<CompanyAccounts> {
  const saved = (await readSetting(db, 'accounts', session)) ?? DEFAULT_ACCOUNTS;
  return { ...saved, names: { ...DEFAULT_ACCOUNTS.names, ...saved.names } };
}

/** What is left out stays as it is. */
export const saveAccounts = (
  call: Call,
  given: { bank?: CompanyBankInput | null; names?: Partial<AccountNames> },
): Promise<CompanyAccounts> =>
  commit(call, async (session) => {
    const earlier = await readAccounts(call, session);
    assertUnchanged(call, EDITABLE.accounts, earlier);
    if (given.bank?.layout) await namedLayout(call, given.bank.layout, { path: 'bank.layout', session });
    const accounts = {
      bank: given.bank === undefined ? earlier.bank : given.bank && changedBank(earlier.bank, given.bank),
      names: { ...earlier.names, ...given.names },
    };
    await saveSettingAudited(call, 'accounts', accounts, session);
    return accounts;
  });
