import { LIMITS } from '../../domain/limits.ts';
import { conflict, refuse } from '../../domain/refusal.ts';
import { fileFromHelper } from '../../files/helper/ask-helper.ts';
import { day, id, text } from '../../platform/shapes/fields.ts';
import { object, optional, type ShapesOf } from '../../platform/shapes/shape.ts';
import { readCompany } from '../../services/company/company.ts';
import { readCautionedPayment, readPayment } from '../../services/payments/find.ts';
import { correctPayment, type Correction } from '../../services/payments/results.ts';
import { download, one, oneWithWarnings } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { paymentView } from './present.ts';

const params = object({ paymentId: id });

export const paymentRoutes = [
  route({
    method: 'get',
    path: '/payments/:paymentId',
    summary: 'Read a payment',
    needs: ['payments.read', 'business.read'],
    hides: 'payment',
    params,
    returns: one(paymentView),
    handle: (call, { params }) => readCautionedPayment(call, params.paymentId),
  }),
  route({
    method: 'patch',
    path: '/payments/:paymentId',
    summary: "Correct a paid payment's mistyped reference or date. The audit log records it",
    needs: 'payments.prepare',
    ifMatch: 'the payment',
    isHeavy: true,
    params,
    body: object({
      reference: optional(text(LIMITS.codeLength)),
      date: optional(day),
      reason: text(LIMITS.remarkLength),
    } satisfies ShapesOf<Correction>),
    returns: oneWithWarnings(paymentView),
    handle: (call, { params, body }) => correctPayment(call, params.paymentId, body),
  }),
  route({
    method: 'get',
    path: '/payments/:paymentId/advice',
    summary: 'Download the remittance advice of a paid payment',
    needs: ['payments.read', 'business.read'],
    hides: 'payment',
    isHeavy: true,
    params,
    returns: download('application/pdf'),
    handle: async (call, { params }) => {
      const payment = await readPayment(call, params.paymentId);
      if (payment.status !== 'PAID')
        refuse(conflict('WRONG_STATUS', 'Only a payment that has been paid has an advice.'));
      const content = await fileFromHelper('advicePdf', payment, (await readCompany(call)).name ?? undefined);
      return { fileName: `advice-${payment.paymentNumber}.pdf`, contentType: 'application/pdf', content };
    },
  }),
];
