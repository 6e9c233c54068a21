import Joi from 'joi';
import { LIMITS } from '../../domain/limits.ts';
import { text } from './fields.ts';
import { fromJoi, InvalidValue, refined, type Shape } from './shape.ts';

/** Spaces and letter case do not count, since people copy these from cheques and cards. */
const written = (pattern: RegExp, what: string): Shape<string> =>
  refined(fromJoi<string>(Joi.string().max(LIMITS.codeLength), { description: what }), (given) => {
    const value = given.replace(/\s/g, '').toUpperCase();
    return pattern.test(value) ? value : new InvalidValue(`must be ${what}`);
  });

export const accountFields = {
  accountName: text(140),
  accountNumber: written(/^(?=.*\d)[A-Z\d]{5,34}$/, '5 to 34 digits or letters'),
  ifsc: written(/^[A-Z]{4}0[A-Z\d]{6}$/, 'an IFSC: four letters, a zero, and six letters or digits'),
};

export const pan = written(/^[A-Z]{5}\d{4}[A-Z]$/, 'a PAN: five letters, four digits and a letter');
