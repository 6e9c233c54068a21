import { changedBank, clientCodeWarnings, type CompanyBankInput } from '../../domain/banks/company-bank.ts';
import { DEFAULT_ACCOUNTS, type AccountNames, type CompanyAccounts } from '../../domain/journal/accounts.ts';
import type { Tx } from '../../store/database/db.ts';
import { readSetting } from '../../store/installation/settings.ts';
import { saveSettingAudited } from '../audit-log/audit-log.ts';
import { namedLayout } from '../banks/layouts.ts';
import { commit, type AppContext, type Call } from '../context.ts';
import { assertUnchanged, EDITABLE } from '../editions.ts';

/** An account that is newer than the saved names has its usual name. */
export async function readAccounts({ db }: AppContext, session?: Tx): Promise<CompanyAccounts> {
  const saved = (await readSetting(db, 'accounts', session)) ?? DEFAULT_ACCOUNTS;
  return { ...saved, names: { ...DEFAULT_ACCOUNTS.names, ...saved.names } };
}

/** What is left out stays as it is. */
export const saveAccounts = (
  call: Call,
  given: { bank?: CompanyBankInput | null; names?: Partial<AccountNames> },
): Promise<CompanyAccounts & { warnings: string[] }> =>
  commit(call, async (session) => {
    const earlier = await readAccounts(call, session);
    assertUnchanged(call, EDITABLE.accounts, earlier);
    const accounts = {
      bank: given.bank === undefined ? earlier.bank : given.bank && changedBank(earlier.bank, given.bank),
      names: { ...earlier.names, ...given.names },
    };
    const { bank } = accounts;
    const warnings = bank?.layout
      ? clientCodeWarnings(bank, await namedLayout(call, bank.layout, { path: 'bank.layout', session }))
      : [];
    await saveSettingAudited(call, 'accounts', accounts, session);
    return { ...accounts, warnings };
  });
