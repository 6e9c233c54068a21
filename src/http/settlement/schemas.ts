import Joi from 'joi';
import { CREDIT_NOTE_KINDS } from '../../../models/vocabulary.ts';
import { LIMITS } from '../../domain/limits.ts';
import { GST_NUMBER } from '../../domain/settlement/gst.ts';
import type { InvoiceInput } from '../../domain/settlement/invoice.ts';
import type { CreditNoteInput } from '../../domain/settlement/settlement.ts';
import { day, id, matching, rupees, text } from '../../platform/shapes/fields.ts';
import {
  described,
  fromJoi,
  list,
  maybe,
  object,
  oneOf,
  optional,
  requiredWithout,
  type ShapesOf,
} from '../../platform/shapes/shape.ts';

const gstRate = described(fromJoi<number>(Joi.number().min(0).max(100)), '18 means 18%');

export const invoice = object({
  invoiceNumber: matching(GST_NUMBER.pattern, GST_NUMBER.description),
  invoiceDate: day,
  gstRate: requiredWithout('lines', gstRate),
  lines: described(
    optional(list(object({ taxableValue: rupees, gstRate }), { min: 1, max: LIMITS.invoiceLines })),
    'In place of `gstRate`. They must add up to the payable amount',
  ),
  attachmentId: described(maybe(id), "The invoice's file, which is an attachment of the claim"),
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
