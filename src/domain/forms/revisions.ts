import type { FormKind } from '../../../models/vocabulary.ts';
import { LIMITS } from '../limits.ts';
import type { Paise } from '../money.ts';
import { conflict, refuse } from '../refusal.ts';
import { foldCase } from '../text.ts';
import { askedTotal, filesOf, notesOf, type Form, type Forms, type Line } from './form.ts';

const COMPARED = [
  'description',
  'amountPaise',
  'category',
  'notes',
  'date',
  'billNumber',
  'attachmentId',
] as const;

export type LineValues = Partial<Pick<Line, (typeof COMPARED)[number]>> & { attachmentIds?: string[] };

interface Changes {
  totalBeforePaise: Paise;
  totalAfterPaise: Paise;
  added: { description: string; amountPaise: Paise }[];
  removed: { description: string; amountPaise: Paise }[];
  /** `before` and `after` hold only the fields that differ. */
  changed: { description: string; before: LineValues; after: LineValues }[];
}

export interface Revision {
  revisionNumber: number;
  kind: FormKind;
  snapshot: Form;
  triggeredBy: 'SYSTEM_VERSION_SNAPSHOT';
  timestamp: Date;
  /** The changes lead from the snapshot to the submission that replaced it. */
  changes: Changes;
}

/**
 * Gives the values of `one` that differ from those of `other`. `attachmentIds` is added only if either line has
 * several files, because `attachmentId` already shows a change to a single file.
 */
function differingValues(one: Line, other: Line): LineValues {
  const values = Object.fromEntries(
    COMPARED.filter((field) => one[field] !== other[field]).map((field) => [field, one[field]]),
  );
  const differsInFiles = (one.moreFiles ?? other.moreFiles) && filesOf(one).join() !== filesOf(other).join();
  return differsInFiles ? { ...values, attachmentIds: filesOf(one) } : values;
}

const isSameLine = (one: Line, other: Line): boolean =>
  COMPARED.every((field) => one[field] === other[field]) && filesOf(one).join() === filesOf(other).join();

/** Lines get new ids with each submission, so they are paired by description, identical ones first. */
function changesBetween(before: Form, after: Form): Changes {
  // A reviewer's note is not something that the submitter changed.
  const submitted = before.lines.map((line) => ({ ...line, notes: notesOf(line).submitterNotes }));
  const unpaired = new Set<Line>(submitted);
  const take = (matches: (old: Line) => boolean): Line | undefined => {
    const old = [...unpaired].find(matches);
    if (old) unpaired.delete(old);
    return old;
  };
  const folded = new Map<Line, string>(submitted.map((line) => [line, foldCase(line.description)]));
  const brief = ({ description, amountPaise }: Line): Changes['added'][number] => ({
    description,
    amountPaise,
  });

  const added: Changes['added'] = [];
  const changed: Changes['changed'] = [];
  for (const line of after.lines.filter((line) => !take((old) => isSameLine(old, line)))) {
    const description = foldCase(line.description);
    const old = take((candidate) => folded.get(candidate) === description);
    if (old)
      changed.push({
        description: line.description,
        before: differingValues(old, line),
        after: differingValues(line, old),
      });
    else added.push(brief(line));
  }
  return {
    totalBeforePaise: askedTotal(before),
    totalAfterPaise: askedTotal(after),
    added,
    removed: [...unpaired].map(brief),
    changed,
  };
}

/** Stores a submission. The value it replaces, if any, becomes a revision. */
export function withSubmission(
  forms: Forms,
  kind: FormKind,
  form: Form,
): { forms: Forms; revision: Revision | null } {
  const snapshot = forms[kind];
  if (!snapshot) return { forms: { ...forms, [kind]: form }, revision: null };

  const revisionCount = forms.revisionCount + 1;
  const revision: Revision = {
    revisionNumber: revisionCount,
    kind,
    snapshot,
    triggeredBy: 'SYSTEM_VERSION_SNAPSHOT',
    timestamp: form.submittedAt,
    changes: changesBetween(snapshot, form),
  };
  const revisionBytes = forms.revisionBytes + new TextEncoder().encode(JSON.stringify(revision)).length;
  if (revisionCount > LIMITS.revisions || revisionBytes > LIMITS.revisionBytes) {
    const max = `${LIMITS.revisions} revisions or ${LIMITS.revisionBytes / 1e6} MB of them`;
    refuse(conflict('LIMIT_REACHED', `A request holds at most ${max}. Cancel this one and open another.`));
  }
  return { forms: { ...forms, [kind]: form, revisionCount, revisionBytes }, revision };
}
