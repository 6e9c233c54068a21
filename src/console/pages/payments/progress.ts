import type { Run } from '../../api/types.ts';

/** Says how far a run has got. An approved one is named by its results. */
export function progressOf({ status, method, payments, results: { pending, paid, failed } }: Run): string {
  if (status === 'DRAFT' && payments === 0) return 'PAYS_NOTHING';
  if (status !== 'APPROVED')
    return status === 'DRAFT' ? 'TO_APPROVE' : status === 'CANCELLED' ? status : 'PENDING';
  if (pending.payments > 0) return method === 'BANK' ? 'AT_THE_BANK' : 'PENDING';
  return failed.payments === 0 ? 'PAID' : paid.payments === 0 ? 'FAILED' : 'PARTLY_PAID';
}
