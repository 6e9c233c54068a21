// A form that is sent again starts without its cuts. This holds a reviewer's amounts against them, by the rule that
// gives a task its `undoesCut`.
import { rupees, sumOf } from '../../format.ts';
import { isSameText, type Line } from './open-request.ts';

/** A line under review. `earlier` is its namesake in an earlier submission, if a reviewer cut or declined that. */
export type ReviewedLine = Line & { earlier?: Line };

export interface Reviewed {
  lines: ReviewedLine[];
  /** The cut lines that have no namesake now. They were dropped, or renamed. */
  unmatched: Line[];
  /** The total of the last submission that was cut, after its cuts. */
  lastAllowed: number | null;
}

const isCut = ({ counted, amount }: Line): boolean => counted < amount;

/** `submissions` are the earlier ones of the same form, oldest first. */
export function withEarlierCuts(lines: Line[], submissions: Line[][]): Reviewed {
  const cuts = submissions.flat().filter(isCut);
  const cutOf = (line: Line): Line | undefined =>
    cuts.findLast(({ description }) => isSameText(description, line.description));
  const reviewed = lines.map((line) => ({ ...line, earlier: cutOf(line) }));
  const lastCut = submissions.findLast((submission) => submission.some(isCut));
  return {
    lines: reviewed,
    unmatched: cuts.filter((cut) => cut === cutOf(cut) && reviewed.every(({ earlier }) => earlier !== cut)),
    lastAllowed: lastCut ? sumOf(lastCut.map(({ counted }) => counted)) : null,
  };
}

const describeRaise = (what: string, cut: number, approved: number): string =>
  `${what} was ${cut === 0 ? 'declined' : `cut to ${rupees(cut)}`} before, and you now approve ${rupees(approved)}.`;

function lineCaution({ description, counted, earlier }: ReviewedLine, approved: number): string | [] {
  const cut = approved > counted ? counted : earlier && approved > earlier.counted ? earlier.counted : null;
  return cut === null ? [] : describeRaise(description, cut, approved);
}

/** Says which cuts these amounts would undo. `approved` has one for each line. */
export function raiseCautions({ lines, lastAllowed }: Reviewed, approved: number[]): string[] {
  const cautions = lines.flatMap((line, position) => lineCaution(line, approved[position] ?? 0));
  const total = sumOf(approved);
  const isSaid = lines.length === 1 && cautions.length === 1;
  return lastAllowed !== null && total > lastAllowed && !isSaid
    ? [...cautions, describeRaise('The total', lastAllowed, total)]
    : cautions;
}
