import { isLimited } from '../../domain/access/reach.ts';
import { auditChange } from '../../domain/audit-log/audit-entry.ts';
import type { Paise } from '../../domain/money.ts';
import { isStaff } from '../../domain/people/user.ts';
import { invalid, refuse } from '../../domain/refusal.ts';
import {
  certificateWarnings,
  renumberingWarnings,
  usedOf,
  type Certificate,
  type Taxpayer,
} from '../../domain/tax/taxpayer.ts';
import { saveTaxpayers, taxpayerOf } from '../../store/tax/taxpayers.ts';
import { audit } from '../audit-log/audit-log.ts';
import { commit, type Call } from '../context.ts';
import { assertUnchanged, EDITABLE } from '../editions.ts';
import { dealerOrRefuse } from '../people/named.ts';
import { readTds } from './rules.ts';

export interface CertificatesView {
  pan: string | null;
  certificates: (Certificate & { usedPaise: Paise | null })[];
  warnings?: string[];
}

/** What is used of a limit sums the invoices of all the PAN's outlets, so only staff of all regions see it. */
const viewOf = ({ actor }: Call, taxpayer: Taxpayer): CertificatesView => ({
  pan: taxpayer.pan,
  certificates: taxpayer.certificates.map((certificate) => ({
    ...certificate,
    usedPaise: isStaff(actor) && !isLimited(actor) ? usedOf(taxpayer, certificate) : null,
  })),
});

export async function readCertificates(call: Call, dealerCode: string): Promise<CertificatesView> {
  const dealer = await dealerOrRefuse(call, dealerCode, 'payees.read');
  return viewOf(call, await taxpayerOf(call.db, dealer.userId));
}

/** Replaces the certificates of the dealer's PAN. Invoices that are booked already keep their rate. */
export async function saveCertificates(
  call: Call,
  dealerCode: string,
  certificates: Certificate[],
): Promise<CertificatesView> {
  const dealer = await dealerOrRefuse(call, dealerCode, 'payees.write');
  for (const [position, { number, from, to }] of certificates.entries()) {
    if (to < from) refuse(invalid(`certificates.${position}.to`, 'must not be before the first day'));
    if (certificates.findIndex((other) => other.number === number) < position)
      refuse(invalid(`certificates.${position}.number`, 'is in the list twice'));
  }
  return commit(call, async (session) => {
    const before = await taxpayerOf(call.db, dealer.userId, session);
    assertUnchanged(call, EDITABLE.certificates, before);
    if (before.pan === null && certificates.length > 0)
      refuse(invalid('certificates', "need the dealer's PAN or GSTIN, because they are issued for a PAN"));
    const after = { ...before, certificates };
    await saveTaxpayers(call.db, [after], session);
    const named = {
      subject: 'TDS_CERTIFICATES',
      subjectId: dealer.userId,
      label: dealer.dealerCode ?? '',
    } as const;
    await audit(call, auditChange(named, { certificates: before.certificates }, { certificates }), session);
    const warnings = [
      ...certificateWarnings(after, await readTds(call, session)),
      ...renumberingWarnings(before, after),
    ];
    return { ...viewOf(call, after), warnings };
  });
}
