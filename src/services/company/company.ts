import {
  checkRegistrations,
  companyWarnings,
  type Company,
  type CompanyDetails,
} from '../../domain/company/company.ts';
import { refuseIf } from '../../domain/refusal.ts';
import { perDb, type Tx } from '../../store/database/db.ts';
import { readSetting } from '../../store/installation/settings.ts';
import { saveSettingAudited } from '../audit-log/audit-log.ts';
import { commit, type AppContext, type Call } from '../context.ts';
import { assertUnchanged, EDITABLE } from '../editions.ts';

type Source = Pick<AppContext, 'db' | 'config'>;

/** Until an admin saves the company, it is what the server's settings say. */
function companyOf({ config }: Source, saved: CompanyDetails | undefined): Company {
  const defaultGstin = config.COMPANY_GSTIN ?? null;
  const registrations = defaultGstin === null ? [] : [{ gstin: defaultGstin, address: null }];
  return { name: config.COMPANY_NAME ?? null, registrations, ...saved, defaultGstin };
}

export const readCompany = async (context: Source, session?: Tx): Promise<Company> =>
  companyOf(context, await readSetting(context.db, 'company', session));

/** Every answer about a claim says whom to bill, so each process keeps what is saved in memory for this long. */
const FRESH_MS = 1_000;

const cacheOf = perDb(() => ({ saved: undefined as CompanyDetails | undefined, readAt: 0 }));

/** This is for showing. A command that depends on the company calls `readCompany`. */
export async function recentCompany(context: Source): Promise<Company> {
  const cache = cacheOf(context.db);
  if (Date.now() - cache.readAt >= FRESH_MS)
    Object.assign(cache, { saved: await readSetting(context.db, 'company'), readAt: Date.now() });
  return companyOf(context, cache.saved);
}

/** Invoices that are recorded keep the GSTIN that they bill, also if it leaves the list. */
export async function saveCompany(
  call: Call,
  details: CompanyDetails,
): Promise<Company & { warnings: string[] }> {
  refuseIf(checkRegistrations(details.registrations));
  const saved = await commit(call, async (session) => {
    assertUnchanged(call, EDITABLE.company, await readCompany(call, session));
    await saveSettingAudited(call, 'company', details, session);
    const company = companyOf(call, details);
    return { ...company, warnings: companyWarnings(company) };
  });
  cacheOf(call.db).readAt = 0;
  return saved;
}
