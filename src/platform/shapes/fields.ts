import Joi from 'joi';
import { isDay, type Day } from '../../domain/calendar/days.ts';
import { LIMITS } from '../../domain/limits.ts';
import { MAX_RUPEES, toPaise, type Paise } from '../../domain/money.ts';
import { gstinError } from '../../domain/people/gstin.ts';
import { isStorable } from '../../domain/text.ts';
import { ID_PATTERN } from '../ids.ts';
import { InvalidValue, fromJoi, maybe, refined, type Shape } from './shape.ts';

// The fields that requests and files share.

function cleanText(value: string, max: number): string | InvalidValue {
  if (!isStorable(value)) return new InvalidValue('must not hold control characters or broken Unicode');
  const trimmed = value.trim();
  // Joi counts UTF-16 units, which would make an emoji two characters.
  return trimmed.length > max && Array.from(trimmed).length > max
    ? new InvalidValue(`must be at most ${max} characters long`)
    : trimmed;
}

export const text = (max: number): Shape<string> =>
  refined(
    fromJoi<string>(Joi.string(), { maxLength: max }),
    (value) => cleanText(value, max) || new InvalidValue('must not be blank'),
  );

/** Text that may be left out. Blank text counts as null. */
export const optionalText = (max: number): Shape<string | null> & { isOptional: true } =>
  maybe(
    refined(
      fromJoi<string>(Joi.string().min(0), { maxLength: max, minLength: 0 }),
      (value) => cleanText(value, max) || null,
    ),
  );

export const matching = (pattern: RegExp, what: string): Shape<string> =>
  refined(fromJoi<string>(Joi.string(), { pattern: pattern.source }), (value) =>
    pattern.test(value) ? value : new InvalidValue(`must be ${what}`),
  );

export const id = refined(matching(ID_PATTERN, 'a UUID'), (value) => value.toLowerCase());

const EMAIL = /^[^\s@<>(),;:"\\[\]]+@[^\s@<>(),;:"\\[\].]+(\.[^\s@<>(),;:"\\[\].]+)+$/;

export const email: Shape<string> = {
  ...refined(text(LIMITS.nameLength), (value) =>
    EMAIL.test(value)
      ? cleanText(value.toLowerCase(), LIMITS.nameLength)
      : new InvalidValue('must be an e-mail address'),
  ),
  json: () => ({ type: 'string', format: 'email', maxLength: LIMITS.nameLength }),
};

/** A code is stored in capitals, so that it matches in any letter case. That can make it longer: ß becomes SS. */
export const code = refined(text(LIMITS.codeLength), (value) =>
  cleanText(value.toUpperCase(), LIMITS.codeLength),
);

export function checkGstin(value: string): string | InvalidValue {
  const problem = gstinError(value);
  return problem === null ? value : new InvalidValue(problem);
}

export const gstin = refined(code, checkGstin);

/** Accepts one of these codes, in any letter case. */
export const codeAmong = <const V extends string>(values: readonly V[]): Shape<V> =>
  refined(
    code,
    (given) =>
      values.find((value) => value === given) ?? new InvalidValue(`must be one of ${values.join(', ')}`),
  );

export const day: Shape<Day> = refined(fromJoi<string>(Joi.string(), { format: 'date' }), (value) =>
  isDay(value) ? value : new InvalidValue('must be a day from 1970 on, such as 2026-04-01'),
);

export const boolean = fromJoi<boolean>(Joi.boolean());

export const integer = (min: number, max: number): Shape<number> =>
  fromJoi(Joi.number().integer().min(min).max(max));

/** 2 means 2%. */
export const percentage = refined(fromJoi<number>(Joi.number().min(0).max(100)), (percent) =>
  /^\d+(\.\d{1,2})?$/.test(String(percent)) ? percent : new InvalidValue('must have at most two decimals'),
);

export const positivePercentage = refined(percentage, (percent) =>
  percent > 0 ? percent : new InvalidValue('must be more than 0'),
);

const asPaise = (rupees: unknown): Paise | InvalidValue =>
  (typeof rupees === 'number' || typeof rupees === 'string' ? toPaise(rupees) : null) ??
  new InvalidValue('must be an amount from 0 to 9,999,999,999,999.99 with at most two decimals');

const RUPEES = {
  type: 'number',
  minimum: 0,
  maximum: MAX_RUPEES,
  description: 'Rupees, with at most two decimals',
};

/** Accepts rupees and gives paise. */
export const rupees = refined(fromJoi<number>(Joi.number().unsafe(), RUPEES), asPaise);

export const positiveRupees = refined(
  fromJoi<number>(Joi.number().unsafe(), { ...RUPEES, minimum: 0.01 }),
  (given) => (given > 0 ? asPaise(given) : new InvalidValue('must be more than 0')),
);

/** Accepts rupees that may be negative, and gives paise. */
export const signedRupees = refined(
  fromJoi<number>(Joi.number().unsafe(), { ...RUPEES, minimum: -MAX_RUPEES }),
  (given) => {
    const size = toPaise(Math.abs(given));
    if (size === null)
      return new InvalidValue(
        'must be an amount of up to 9,999,999,999,999.99 either way, with at most two decimals',
      );
    return given < 0 ? -size : size;
  },
);

/** Accepts rupees from a query or a file, where they may be text. */
export const rupeesAsText = refined(fromJoi<unknown>(Joi.any(), RUPEES), asPaise);

export const lineFields = {
  description: text(LIMITS.titleLength),
  amount: rupees,
  category: optionalText(LIMITS.categoryLength),
  notes: optionalText(LIMITS.titleLength),
};

export const expenseFields = {
  ...lineFields,
  category: text(LIMITS.categoryLength),
  date: maybe(day),
  billNumber: optionalText(LIMITS.codeLength),
};
