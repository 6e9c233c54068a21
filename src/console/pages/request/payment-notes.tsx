// What a claim's page shows of its payment: the advice, and why it brought less than the invoice, or nothing.
import type { VNode } from 'preact';
import { asApiError } from '../../api/client.ts';
import { useApi, type Loading } from '../../api/queries.ts';
import { route, type AnswerOf } from '../../api/routes.ts';
import { rupees } from '../../format.ts';
import { Download } from '../../parts/buttons.tsx';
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

/** Gives null if the payment is hidden, as it is from staff who lack the region of one of the claims that it names. */
function usePayment(paymentId: string): Loading<AnswerOf<'GET /payments/:paymentId'>> | null {
  const payment = useApi(route('GET /payments/:paymentId', { paymentId }));
  return payment.error && asApiError(payment.error).status === 404 ? null : payment;
}

export const RemittanceAdvice = ({ paymentId }: { paymentId: string }): VNode | null =>
  usePayment(paymentId) && (
    <Download of={route('GET /payments/:paymentId/advice', { paymentId })}>Remittance advice</Download>
  );

export function PaymentNettings({ paymentId }: { paymentId: string }): VNode | null {
  const payment = usePayment(paymentId);
  if (!payment) return null;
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
