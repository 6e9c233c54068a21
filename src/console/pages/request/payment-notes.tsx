// Says why a claim's payment brought less than its invoice, or nothing.
import type { VNode } from 'preact';
import { asApiError } from '../../api/client.ts';
import { useApi } from '../../api/queries.ts';
import { route } from '../../api/routes.ts';
import { rupees } from '../../format.ts';
import { Named } from '../../parts/layout.tsx';
import { Loaded } from '../../parts/states.tsx';
import { useTrail, type OpenRequest } from './open-request.ts';

/** The reason is in the trail, which every reader of the claim may see. If that cannot be read, the history says so. */
export function PaymentFailure({ request }: { request: OpenRequest }): VNode {
  const failure = useTrail(request).data?.findLast(({ type }) => type === 'PAYMENT_FAILED');
  const reason = failure?.details.failureReason;
  return (
    <p class="notice warn">
      This payment failed, or the bank returned it.
      {typeof reason === 'string' && ` The reason is “${reason}”.`}
    </p>
  );
}

export function PaymentNettings({ paymentId }: { paymentId: string }): VNode | null {
  const payment = useApi(route('GET /payments/:paymentId', { paymentId }));
  // A payment is hidden from staff who lack the region of one of the claims that it names.
  if (payment.error && asApiError(payment.error).status === 404) return null;
  return (
    <Loaded from={payment} isQuiet>
      {({ data: { recoveries, invoices } }) =>
        recoveries.map(({ recoveryId, recoveryNumber, amount }) => (
          <p key={recoveryId}>
            This payment{invoices.length > 1 && `, which is for ${invoices.length} claims,`} is reduced by{' '}
            {rupees(amount)} for the recovery <Named name={recoveryNumber} to={`/recoveries/${recoveryId}`} />
          </p>
        ))
      }
    </Loaded>
  );
}
