import { LIMITS } from '../../domain/limits.ts';
import { findWrittenState, regionName } from '../../domain/people/places.ts';
import { checkGstin, code, text } from './fields.ts';
import { refined } from './shape.ts';

const name = text(LIMITS.nameLength);

/** The checks that the dealer file and the API share. */
export const dealerFields = {
  region: refined(name, regionName),
  state: refined(name, (written) => findWrittenState(written)?.name ?? regionName(written)),
  city: name,
  phone: text(LIMITS.codeLength),
  gstin: refined(code, (given) => checkGstin(given.replaceAll(' ', ''))),
  vendorCode: text(LIMITS.codeLength),
};
