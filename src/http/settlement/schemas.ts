import Joi from 'joi';
import { CREDIT_NOTE_KINDS } from '../../../models/vocabulary.ts';
import { LIMITS } from '../../domain/limits.ts';
import { GST_NUMBER } from '../../domain/settlement/gst.ts';
import type { CreditNoteInput, InvoiceInput } from '../../domain/settlement/settlement.ts';
import { day, matching, text } from '../../platform/shapes/fields.ts';
import { described, fromJoi, maybe, object, oneOf, type ShapesOf } from '../../platform/shapes/shape.ts';

export const invoice = object({
  invoiceNumber: matching(GST_NUMBER.pattern, GST_NUMBER.description),
  invoiceDate: day,
  gstRate: described(fromJoi<number>(Joi.number().min(0).max(100)), '18 means 18%'),
  irn: described(
    maybe(matching(/^[0-9a-fA-F]{64}$/, '64 hexadecimal digits')),
    'Recorded as given; the service does not register it',
  ),
} satisfies ShapesOf<InvoiceInput>);

export const creditNote = object({
  creditNoteNumber: text(LIMITS.codeLength),
  date: day,
  kind: oneOf(CREDIT_NOTE_KINDS),
} satisfies ShapesOf<CreditNoteInput>);
