import Joi from 'joi';
import { CHARGE_BEARERS } from '../../../models/vocabulary.ts';
import type { Pain001Settings } from '../../domain/banks/company-bank.ts';
import {
  LAYOUT_FIELDS,
  MODES,
  RTGS_MINIMUM,
  SEPARATORS,
  type LayoutTerms,
} from '../../domain/banks/layout.ts';
import { LIMITS } from '../../domain/limits.ts';
import { boolean, integer, matching, text } from '../../platform/shapes/fields.ts';
import { accountFields } from '../../platform/shapes/payee-fields.ts';
import {
  described,
  either,
  fromJoi,
  InvalidValue,
  list,
  maybe,
  named,
  nullable,
  object,
  oneOf,
  optional,
  refined,
  type Shape,
  type ShapesOf,
} from '../../platform/shapes/shape.ts';
import { string } from '../routing/views.ts';

const short = (pattern: RegExp, what: string, max: number = LIMITS.codeLength): Shape<string> =>
  refined(matching(pattern, what), (value) =>
    value.length > max ? new InvalidValue(`must be at most ${max} characters long`) : value,
  );

/** It is stored in small letters, like the other values of a bank file's `format`. */
export const layoutCode = refined(short(/^[A-Za-z\d][\w.-]*$/, 'letters, digits, dots and hyphens'), (code) =>
  code.toLowerCase(),
);

const fixedText = short(/^(?![-+=@])[ !#-~]+$/, 'plain ASCII without quotes, and not a formula');
const place = either(text(LIMITS.codeLength), integer(1, LIMITS.layoutColumns));
const words = (min: number): Shape<string[]> =>
  list(text(LIMITS.codeLength), { min, max: LIMITS.statusWords });

const column = object({
  header: fixedText,
  field: optional(oneOf(LAYOUT_FIELDS)),
  constant: optional(fixedText),
  width: described(optional(integer(1, LIMITS.titleLength)), 'The most characters. Values are not padded'),
  onlyFor: described(optional(list(oneOf(MODES), { min: 1, unique: true })), 'It is empty for other modes'),
});

const results = object({
  columns: described(
    object({
      paymentId: place,
      status: place,
      reference: optional(place),
      date: optional(place),
      amount: optional(place),
      accountNumber: optional(place),
      failureReason: optional(place),
    }),
    'All headers, or all positions from 1',
  ),
  dateOrder: oneOf(['dmy', 'mdy']),
  statuses: object({ paid: words(1), failed: words(1), pending: words(0) }),
});

export const layoutFields = {
  name: text(LIMITS.codeLength),
  source: described(text(LIMITS.titleLength), 'Where the layout was taken from'),
  bankCode: described(
    nullable(matching(/^[A-Z]{4}$/, 'four capital letters')),
    'A payee whose IFSC begins so is paid by internal transfer',
  ),
  fileType: oneOf(['csv', 'xlsx']),
  separator: oneOf(SEPARATORS),
  hasHeader: boolean,
  dateFormat: short(
    /^(DD|MMM?|YY|[-/. ])+$/,
    'made of DD, MM or MMM, and YY or YYYY, such as DD/MM/YYYY',
    12,
  ),
  punctuation: described(
    refined(fromJoi<string>(Joi.string().min(0).max(LIMITS.codeLength)), (signs) =>
      /^[!#-/:-@[-`{-~]*$/.test(signs)
        ? signs
        : new InvalidValue('must be ASCII signs other than a double quote'),
    ),
    'What a name may hold besides the letters A to Z, digits and spaces',
  ),
  fileName: short(
    /^(?!\.)([\w.-]|\{(clientCode|runNumber|serial|DD|MM|MMM|YY|YYYY)\})+$/,
    'letters, digits, dots and hyphens, with {clientCode}, {runNumber}, {serial}, {DD}, {MM} or {YYYY}',
    LIMITS.nameLength,
  ),
  modes: object({ internal: fixedText, neft: fixedText, rtgs: fixedText }),
  rtgsFrom: described(integer(RTGS_MINIMUM, 1e12), 'Payments of this many rupees or more go by RTGS'),
  columns: list(column, { min: 1, max: LIMITS.layoutColumns }),
  results: described(nullable(results), "How to read the bank's answer"),
} satisfies ShapesOf<LayoutTerms>;

const serviceLevel = optional(matching(/^[A-Z]{1,4}$/, 'up to four capital letters, such as URNS'));

const pain001 = named(
  'Pain001Settings',
  object({
    bic: optional(
      matching(/^[A-Z]{6}[A-Z2-9][A-NP-Z\d]([A-Z\d]{3})?$/, 'a BIC of 8 or 11 capitals and digits'),
    ),
    neftServiceLevel: serviceLevel,
    rtgsServiceLevel: serviceLevel,
    internalServiceLevel: serviceLevel,
    localInstrument: optional(matching(/^[\w.-]{1,35}$/, 'up to 35 letters and digits')),
    chargeBearer: optional(oneOf(CHARGE_BEARERS)),
    chargesEachPayment: described(
      optional(boolean),
      'Names the charge bearer in each payment, not in its batch',
    ),
    hasBareIfsc: described(optional(boolean), 'Leaves `ClrSysId` out'),
  } satisfies ShapesOf<Pain001Settings>),
);

export const companyBankInput = object({
  ...accountFields,
  layout: described(maybe(layoutCode), "The company's usual layout, for which drafts are checked"),
  clientCode: described(
    maybe(matching(/^[A-Za-z\d][\w-]{0,34}$/, 'up to 35 letters and digits')),
    'The client code, corporate code or customer id that the bank issued',
  ),
  pain001: maybe(pain001),
});

export const companyBank = named(
  'CompanyBank',
  object({
    accountName: string,
    accountNumber: string,
    ifsc: string,
    layout: optional(string),
    clientCode: optional(string),
    pain001: optional(pain001),
  }),
);
