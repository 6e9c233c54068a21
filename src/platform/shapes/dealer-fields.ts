import { LIMITS } from '../../domain/limits.ts';
import { gstinError } from '../../domain/people/gstin.ts';
import { findWrittenState, regionName } from '../../domain/people/places.ts';
import { code, text } from './fields.ts';
import { InvalidValue, refined } from './shape.ts';

const name = text(LIMITS.nameLength);

/** The checks that the dealer file and the API share. */
export const dealerFields = {
  region: refined(name, regionName),
  state: refined(name, (written) => findWrittenState(written)?.name ?? regionName(written)),
  city: name,
  phone: text(LIMITS.codeLength),
  gstin: refined(code, (given) => {
    const value = given.replaceAll(' ', '');
    const problem = gstinError(value);
    return problem === null ? value : new InvalidValue(problem);
  }),
  vendorCode: text(LIMITS.codeLength),
};
