// A form that is sent again starts without its cuts, so approving it as it stands can undo them unseen.
import { sum, type Paise } from '../money.ts';
import { foldCase } from '../text.ts';
import { countedPaise, type Line } from './form.ts';

export type DecidedLine = Pick<Line, 'description' | 'amountPaise' | 'approvedPaise' | 'isApproved'>;

const isCut = (line: DecidedLine): boolean => countedPaise(line) < line.amountPaise;
const totalOf = (lines: DecidedLine[]): Paise => sum(lines.map(countedPaise));

/**
 * True if a line counts for more than its namesake was last cut to. A line can be renamed, so it is also true if the
 * total is above that of the last submission with a cut. `earlier` holds the form's submissions, oldest first.
 */
export function undoesCut(lines: DecidedLine[], earlier: DecidedLine[][]): boolean {
  const lastCut = earlier.findLast((submission) => submission.some(isCut));
  if (!lastCut) return false;
  const allowed = new Map(
    earlier
      .flat()
      .filter(isCut)
      .map((line) => [foldCase(line.description), countedPaise(line)]),
  );
  return (
    totalOf(lines) > totalOf(lastCut) ||
    lines.some((line) => countedPaise(line) > (allowed.get(foldCase(line.description)) ?? Infinity))
  );
}
