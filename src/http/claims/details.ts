// What is entered when a claim is opened. Each detail is declared here once, for the request that opens a claim,
// for the claim and its row in a list, and for the export.
import type { ClaimDetails } from '../../domain/claims/claim.ts';
import { LIMITS } from '../../domain/limits.ts';
import { date, type Cell } from '../../files/output/cells.ts';
import { code, day, text } from '../../platform/shapes/fields.ts';
import { maybe, nullable, type Shape } from '../../platform/shapes/shape.ts';
import { string } from '../routing/views.ts';

interface Detail<Value> {
  input: Shape<Value>;
  shown: Shape<Value>;
  /** Makes the export's cell, where that is not the value itself. */
  cell?: (value: Value) => Cell;
}

/** Add a new detail at the end, so that a program that reads the export's columns by position keeps working. */
const DETAILS = {
  activityType: { input: text(LIMITS.nameLength), shown: string },
  budgetCode: { input: maybe(code), shown: nullable(string) },
  programmeCode: { input: maybe(code), shown: nullable(string) },
  activityDate: { input: maybe(day), shown: nullable(string), cell: date },
} satisfies { [Name in keyof ClaimDetails]: Detail<ClaimDetails[Name]> };

type Name = keyof typeof DETAILS;

const mapDetails = <T>(map: (detail: Detail<unknown>, name: Name) => T): Record<Name, T> =>
  Object.fromEntries(
    (Object.entries(DETAILS) as [Name, Detail<unknown>][]).map(([name, detail]) => [name, map(detail, name)]),
  ) as Record<Name, T>;

export const detailInputs = mapDetails(({ input }) => input) as { [N in Name]: (typeof DETAILS)[N]['input'] };

export const detailFields = mapDetails(({ shown }) => shown) as { [N in Name]: (typeof DETAILS)[N]['shown'] };

/** A claim that was stored before a detail existed lacks it, and shows null. */
export const presentDetails = (claim: Partial<ClaimDetails>): ClaimDetails =>
  mapDetails((_detail, name) => claim[name] ?? null) as ClaimDetails;

export const detailColumns = mapDetails(
  ({ cell }, name) =>
    ({ claim }: { claim: Partial<ClaimDetails> }): Cell =>
      cell ? cell(claim[name]) : claim[name],
);
