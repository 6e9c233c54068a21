import Joi from 'joi';
import { CREDIT_NOTE_KINDS } from '../../../models/vocabulary.ts';
import { LIMITS } from '../../domain/limits.ts';
import { toPaise, toRupees } from '../../domain/money.ts';
import { GST_NUMBER } from '../../domain/settlement/gst.ts';
import type { InvoiceInput } from '../../domain/settlement/invoice.ts';
import type { CreditNoteInput } from '../../domain/settlement/settlement.ts';
import { day, gstin, id, matching, rupees, text } from '../../platform/shapes/fields.ts';
import {
  described,
  fromJoi,
  InvalidValue,
  list,
  maybe,
  object,
  oneOf,
  optional,
  refined,
  requiredWithout,
  type ShapesOf,
} from '../../platform/shapes/shape.ts';

const gstRate = described(fromJoi<number>(Joi.number().min(0).max(100)), '18 means 18%');

const MOST_ROUND_OFF = toRupees(LIMITS.roundOffPaise);

/** Accepts rupees, which may be negative, and gives paise. */
const roundOff = refined(
  fromJoi<number>(Joi.number(), { minimum: -MOST_ROUND_OFF, maximum: MOST_ROUND_OFF }),
  (given) => {
    const paise = toPaise(Math.abs(given));
    if (paise === null || paise > LIMITS.roundOffPaise)
      return new InvalidValue('must be under one rupee either way, with at most two decimals');
    return given < 0 ? -paise : paise;
  },
);

export const invoice = object({
  invoiceNumber: matching(GST_NUMBER.pattern, GST_NUMBER.description),
  invoiceDate: day,
  gstRate: requiredWithout('lines', gstRate),
  lines: described(
    optional(list(object({ taxableValue: rupees, gstRate }), { min: 1, max: LIMITS.invoiceLines })),
    'In place of `gstRate`. They must add up to the payable amount',
  ),
  billToGstin: described(maybe(gstin), "One of the claim's `billToChoices`. Left out, it is its `billTo`"),
  roundOff: described(optional(roundOff), 'Rupees that are added to the total, or taken off if negative'),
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
