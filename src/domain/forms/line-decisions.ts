import { formatPaise, type Paise } from '../money.ts';
import { refuseIfInvalid, type FieldError } from '../refusal.ts';
import type { Json } from '../workflows/event.ts';
import { notesOf, type Form, type Line } from './form.ts';

export interface LineDecision {
  itemId: string;
  approvedAmount?: Paise;
  isApproved?: boolean;
  notes?: string | null;
}

/** A client may send a line's note back unchanged. That must not turn the submitter's note into a reviewer's. */
const withNote = (line: Line, { notes = line.notes }: LineDecision): Line =>
  notes === line.notes
    ? line
    : { ...line, notes, isNoteFromReviewer: true, submitterNotes: notesOf(line).submitterNotes };

function withAmount(line: Line, { approvedAmount, isApproved }: LineDecision): Line {
  if (isApproved === false) return { ...line, isApproved, approvedPaise: 0 };
  if (approvedAmount !== undefined) return { ...line, isApproved: true, approvedPaise: approvedAmount };
  // Approving a line without an amount keeps an earlier reviewer's cut, but restores a declined line in full.
  return isApproved && !line.isApproved ? { ...line, isApproved, approvedPaise: line.amountPaise } : line;
}

function errorsOf(
  { approvedAmount, isApproved }: LineDecision,
  line: Line | undefined,
  path: string,
): FieldError[] {
  if (!line) return [{ path: `${path}.itemId`, message: 'is not a line of the form under review' }];
  const amountError = (message: string): FieldError[] => [{ path: `${path}.approvedAmount`, message }];
  if (approvedAmount === undefined) return [];
  if (approvedAmount > line.amountPaise)
    return amountError(`is above the ${formatPaise(line.amountPaise)} that was asked`);
  return isApproved === false && approvedAmount > 0 ? amountError('must be 0 on a declined line') : [];
}

const decisionOn = ({ approvedPaise, isApproved, notes }: Line): Json => ({
  approvedAmountPaise: approvedPaise,
  isApproved,
  notes,
});

/** Applies a reviewer's decisions. `changes` has the before and after of each line that changed. */
export function decideLines(form: Form, decisions: LineDecision[]): { form: Form; changes: Json[] } {
  const linesById = new Map(form.lines.map((line) => [line.lineId, line]));
  const errors = decisions.flatMap((decision, index) =>
    errorsOf(decision, linesById.get(decision.itemId), `items.${index}`),
  );
  refuseIfInvalid(errors);

  const decisionsById = new Map(decisions.map((decision) => [decision.itemId, decision]));
  const changes: Json[] = [];
  const lines = form.lines.map((line) => {
    const decision = decisionsById.get(line.lineId);
    const decided = decision ? withNote(withAmount(line, decision), decision) : line;
    const before = decisionOn(line);
    const after = decisionOn(decided);
    if (JSON.stringify(before) !== JSON.stringify(after)) {
      changes.push({
        itemId: line.lineId,
        description: line.description,
        amountPaise: line.amountPaise,
        before,
        after,
      });
    }
    return decided;
  });
  return { form: { ...form, lines }, changes };
}
