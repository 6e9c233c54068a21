import type { Recovery } from '../../api/types.ts';
import { day } from '../../format.ts';
import { Badge, Named, type Columns } from '../../parts/layout.tsx';

const STANDINGS: Record<Recovery['status'], [name: string, tone: string]> = {
  REQUESTED: ['TO_APPROVE', 'warn'],
  OPEN: ['STILL_OWED', 'live'],
  CLOSED: ['CLOSED', 'good'],
  CANCELLED: ['CANCELLED', ''],
};

export const RECOVERY_COLUMNS = {
  Recovery: ({ recoveryId, recoveryNumber, approvedAt, requestedAt }) => (
    <Named name={recoveryNumber} to={`/recoveries/${recoveryId}`} note={day(approvedAt ?? requestedAt)} />
  ),
  Why: ({ reason }) => reason,
  Status: ({ status, waiver }) => (
    <>
      <Badge of={STANDINGS[status][0]} tone={STANDINGS[status][1]} />{' '}
      {waiver && <Badge of="WAIVER_TO_APPROVE" tone="warn" />}
    </>
  ),
  Amount: ({ amount }) => amount,
  'Still owed': ({ outstandingAmount }) => outstandingAmount || null,
} satisfies Columns<Recovery>;
