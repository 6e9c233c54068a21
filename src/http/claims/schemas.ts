import { FORM_KINDS } from '../../../models/vocabulary.ts';
import { CLAIM_SORTS } from '../../domain/queries.ts';
import { boolean, code, email } from '../../platform/shapes/fields.ts';
import { formatQuery, pageQuery, range } from '../../platform/shapes/query.ts';
import {
  described,
  object,
  oneOf,
  optional,
  requiredWithout,
  withDefault,
  type ShapesOf,
} from '../../platform/shapes/shape.ts';
import type { ClaimInput } from '../../services/claims/open.ts';
import { CLAIM_PARAMETERS } from '../../services/claims/search.ts';
import { headingFields } from '../workflows/schemas.ts';
import { detailInputs } from './details.ts';

export const newClaim = object({
  ...headingFields,
  ...detailInputs,
  dealerCode: described(requiredWithout('programmeCode', code), 'A dealer under a programme leaves it out'),
  departmentLeadEmail: described(
    requiredWithout('programmeCode', email),
    'Under a programme, its team gives it',
  ),
} satisfies ShapesOf<ClaimInput>);

const sort = withDefault(oneOf(CLAIM_SORTS), '-createdAt');

export const totalsQuery = object({
  ...CLAIM_PARAMETERS,
  detailed: described(
    optional(boolean),
    'Adds `proposedBudget`, and with `category` `categoryAmount`. It is slower',
  ),
});
export const claimQuery = object({
  ...CLAIM_PARAMETERS,
  sort,
  ...pageQuery,
  withWaiting: described(optional(boolean), 'Fills in `workflow.levelName` and `workflow.waitingFor`'),
  explain: described(optional(boolean), "Adds `meta.explain`, from MongoDB's statistics. Needs MANAGEMENT"),
});
export const claimExportQuery = object({ ...CLAIM_PARAMETERS, sort, ...formatQuery });

// Lines are filtered by their own amount, not by the sums of their claim.
const { settlementState, utilizedBudget, approvedBudget, categoryAmount, ...filtersOfLines } =
  CLAIM_PARAMETERS;

const lineFilters = {
  kind: described(withDefault(oneOf(FORM_KINDS), 'PROPOSAL'), 'Cost items, or expenses'),
  amount: range,
  ...filtersOfLines,
};

export const lineQuery = object({ ...lineFilters, ...pageQuery });
export const lineExportQuery = object({ ...lineFilters, ...formatQuery });
