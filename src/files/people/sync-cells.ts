// The cells with which a file takes something away: a dealer's status, and the word that clears a field.
import type { DealerRow } from '../../domain/people/roster.ts';
import { asOneOf, refusedCell, type Column, type Columns, type ReadCell } from '../tables/columns.ts';
import { lettersOf } from '../tables/words.ts';

type Status = NonNullable<DealerRow['status']>;

const ADVICE = 'is not a status. Write Active or Closed';
const ACTIVE =
  'active|activated|reactivated|open|opened|reopened|live|operational|operating|running|working|enabled';
const CLOSED = `closed|close|closeddown|inactive|notactive|deactive|deactivated|terminated|discontinued|disabled|suspended|blocked|resigned|exited|nonoperational|shut|shutdown`;

const asStatusWord = asOneOf<Status>({ ACTIVE: new RegExp(ACTIVE), CLOSED: new RegExp(CLOSED) }, ADVICE);
const asWordOrAnswer = asOneOf<Status>(
  { ACTIVE: new RegExp(`${ACTIVE}|yes|y|true|1`), CLOSED: new RegExp(`${CLOSED}|no|n|false|0`) },
  ADVICE,
);

/** Yes and No count only under a header such as "Active". Under "Status" or "Blocked" they could mean either. */
export const asDealerStatus: ReadCell<Status> = (cell, context) =>
  (/^(dealer)?(is)?active(status|yn|yesno)?$/.test(lettersOf(context.header))
    ? asWordOrAnswer
    : asStatusWord)(cell, context);

const CLEAR = /^\s*[([]\s*clear\s*[)\]]\s*$/i;

/** An empty cell leaves a stored value alone, so it takes `(clear)` to erase one. The `fixed` fields must keep a value. */
export function withClearing<Row>(columns: Columns<Row>, fixed: (keyof Row)[]): Columns<Row> {
  const entries = Object.entries<Column<unknown>>(columns).map(([field, rules]) => {
    const read: ReadCell<unknown> = (cell, context) => {
      if (!CLEAR.test(cell.text)) return rules.read(cell, context);
      return fixed.includes(field as keyof Row)
        ? refusedCell(cell.text, 'is not allowed, because this field cannot be cleared')
        : null;
    };
    return [field, { ...rules, read }];
  });
  return Object.fromEntries(entries) as Columns<Row>;
}
