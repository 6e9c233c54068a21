import { v5 } from 'uuid';
import type { FormsDocument, LineDocument } from '../../../models/request-form.ts';
import { readCostBreakup } from '../../domain/forms/cost-breakup.ts';
import { countedPaise, newLine, type Form, type Forms, type Line } from '../../domain/forms/form.ts';
import type { Paise } from '../../domain/money.ts';
import { conflict, messageOf, refuse } from '../../domain/refusal.ts';
import { foldCase } from '../../domain/text.ts';

const BLANK_LINE = newLine({ description: '', amount: 0 }, '');
const LINE_FIELDS = Object.keys(BLANK_LINE) as (keyof Line)[];

/** A stored line leaves out the fields that are null. */
function lineDocument(line: Line): LineDocument {
  const document: Partial<Record<keyof LineDocument, unknown>> = {};
  for (const field of LINE_FIELDS) if (line[field] !== null) document[field] = line[field];
  if (line.category !== null)
    Object.assign(document, { category: foldCase(line.category), categoryLabel: line.category });
  return document as LineDocument;
}

const lineOf = ({ categoryLabel, categoryTotalPaise, ...line }: LineDocument): Line => ({
  ...BLANK_LINE,
  ...line,
  category: categoryLabel ?? null,
});

/**
 * `counts` is false while the expenses do not count as utilized, because they are returned or the claim has
 * ended unpaid.
 */
function expenseDocuments(lines: Line[], counts: boolean): LineDocument[] {
  const totals = new Map<string, Paise>();
  const keyOf = ({ category }: Line): string => foldCase(category ?? '');
  if (counts)
    for (const line of lines) totals.set(keyOf(line), (totals.get(keyOf(line)) ?? 0) + countedPaise(line));
  return lines.map((line) =>
    Object.assign(lineDocument(line), { categoryTotalPaise: totals.get(keyOf(line)) ?? 0 }),
  );
}

const headingOf = ({
  formId,
  comments,
  submittedAt,
  submittedBy,
}: Omit<Form, 'lines'>): Omit<Form, 'lines'> => ({ formId, comments, submittedAt, submittedBy });

export function formsDocument(
  _id: string,
  version: number,
  { PROPOSAL, COMPLETION, revisionCount, revisionBytes }: Forms,
  expensesCount: boolean,
): FormsDocument {
  return {
    _id,
    version,
    revisionCount,
    revisionBytes,
    proposal: PROPOSAL && { ...headingOf(PROPOSAL), costItems: PROPOSAL.lines.map(lineDocument) },
    completion: COMPLETION && {
      ...headingOf(COMPLETION),
      expenses: expenseDocuments(COMPLETION.lines, expensesCount),
    },
  };
}

/**
 * Reads a proposal that is still stored as `costBreakup`, whose lines have no ids. Each id is derived from the
 * request and the line's position, so it is the same at every read and after `claimflow migrate`.
 */
function olderLines(requestId: string, costBreakup: unknown): Line[] {
  try {
    return readCostBreakup(costBreakup).map((input, position) =>
      newLine(input, v5(`${requestId}/${position}`, v5.URL)),
    );
  } catch (error) {
    return refuse(
      conflict('UNREADABLE_PROPOSAL', `The stored proposal cannot be read: ${messageOf(error)}.`),
    );
  }
}

export function formsOf({ _id, proposal, completion, revisionCount, revisionBytes }: FormsDocument): Forms {
  const { costItems = [], costBreakup } = proposal ?? {};
  const isOlder = costItems.length === 0 && costBreakup !== undefined;
  return {
    revisionCount,
    revisionBytes,
    PROPOSAL: proposal && {
      ...headingOf(proposal),
      lines: isOlder ? olderLines(_id, costBreakup) : costItems.map(lineOf),
    },
    COMPLETION: completion && { ...headingOf(completion), lines: completion.expenses.map(lineOf) },
  };
}
