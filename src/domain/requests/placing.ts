import type { Actor } from '../access/actor.ts';
import { actsFor } from '../access/outlets.ts';
import { filesOf, formKindOf, lineFilesOf, withFiles, type Line, type LineFile } from '../forms/form.ts';
import { LIMITS } from '../limits.ts';
import { conflict, forbidden, invalid, refuse, refuseIf, type Refusal } from '../refusal.ts';
import { firstFew } from '../warnings.ts';
import { newEvent, type CommandContext, type WorkflowEvent } from '../workflows/event.ts';
import { checkUndecided } from '../workflows/rights.ts';
import { casterIds, isDealerLevel } from '../workflows/separation.ts';
import { reviewersOf } from '../workflows/template.ts';
import {
  currentLevelOf,
  formLevelBefore,
  isFormLevel,
  positionOf,
  type Level,
  type Workflow,
} from '../workflows/workflow.ts';
import { onlyReceiptOf, type Attachment } from './attachments.ts';
import type { CommandResult, Request } from './request.ts';

// Moves files between the lines of a form that has been submitted. That changes no amount, so it makes no revision.

function formLevelUnderReview(workflow: Workflow): Level | undefined {
  const level = currentLevelOf(workflow);
  return level && !isFormLevel(level) ? formLevelBefore(workflow, level) : undefined;
}

const NO_FORM = conflict('NO_FORM_UNDER_REVIEW', 'No proposal or expenses are waiting for a review.');

export function whyCannotPlaceFile(workflow: Workflow, actor: Actor): Refusal | null {
  const formLevel = formLevelUnderReview(workflow);
  if (!formLevel) return checkUndecided(workflow) ?? NO_FORM;
  // An imported form has no vote, so it counts as submitted by the one whose level it is.
  const submitterIds = formLevel.isImported
    ? formLevel.approvers.map(({ userId }) => userId)
    : casterIds(formLevel);
  if (!submitterIds.some((userId) => actsFor(actor, userId)))
    return forbidden('NOT_YOUR_FORM', 'Only whoever submitted these lines may change their files.');
  const isReviewed = reviewersOf(workflow.approvalLevels, positionOf(workflow, formLevel)).some(
    (level) => (level.votes.length > 0 || level.isImported) && !isDealerLevel(workflow, level),
  );
  return isReviewed
    ? conflict('FILE_REVIEWED', 'A reviewer has approved these lines, so their files stay where they are.')
    : null;
}

export interface Placement {
  /** Null takes the file off all lines. */
  itemId: string | null;
  /** The line's present files go to where this file was. Only so can two lines that each need one exchange them. */
  swap?: boolean;
}

function linesAfter(lines: Line[], file: LineFile, target: Line | null, swap: boolean): Line[] {
  const others = (line: Line): LineFile[] =>
    lineFilesOf(line).filter(({ attachmentId }) => attachmentId !== file.attachmentId);
  const swapped = target && swap ? others(target) : [];
  return lines.map((line) => {
    const holdsIt = filesOf(line).includes(file.attachmentId);
    if (line === target) return holdsIt ? line : withFiles(line, [...(swap ? [] : others(line)), file]);
    const taken = swapped.filter(({ attachmentId }) => !filesOf(line).includes(attachmentId));
    return holdsIt ? withFiles(line, [...others(line), ...taken]) : line;
  });
}

function checkLine(line: Line, needsReceipt: boolean): Refusal | null {
  const { length } = filesOf(line);
  if (length > LIMITS.filesPerLine)
    return conflict('LIMIT_REACHED', `"${line.description}" can have at most ${LIMITS.filesPerLine} files.`);
  return length === 0 && needsReceipt ? onlyReceiptOf(line) : null;
}

/** Gives the entry for a file whose lines have changed, or none if they have not. */
function placementEvents(
  { attachmentId, fileName }: Attachment,
  before: Line[],
  after: Line[],
  actor: Actor,
): WorkflowEvent[] {
  const [from = [], to = []] = [before, after].map((lines) =>
    lines.filter((line) => filesOf(line).includes(attachmentId)),
  );
  const idsOf = (lines: Line[]): string[] => lines.map(({ lineId }) => lineId);
  if (idsOf(from).join() === idsOf(to).join()) return [];
  const namesOf = (lines: Line[]): string | null =>
    firstFew(lines.map(({ description }) => `“${description}”`)) || null;
  const details = { attachmentId, fileName, itemIds: idsOf(to), from: namesOf(from), to: namesOf(to) };
  return [newEvent('ATTACHMENT_PLACED', actor, { details })];
}

/** Puts a file on one line of the form under review, and takes it off the others. `all` are the request's files. */
export function placeFile(
  request: Request,
  attachment: Attachment,
  all: Attachment[],
  { itemId, swap = false }: Placement,
  { actor }: CommandContext,
): CommandResult {
  const { workflow, forms, claim } = request;
  refuseIf(whyCannotPlaceFile(workflow, actor));
  const kind = formKindOf(formLevelUnderReview(workflow) ?? refuse(NO_FORM));
  const form = forms[kind] ?? refuse(NO_FORM);
  if (attachment.staffOnly)
    refuse(conflict('STAFF_ONLY_FILE', 'A file that only staff may see cannot be put on a line.'));
  const target =
    itemId === null
      ? null
      : (form.lines.find(({ lineId }) => lineId === itemId) ??
        refuse(invalid('itemId', 'is not one of the lines under review')));

  const { attachmentId, sha256 } = attachment;
  const lines = linesAfter(form.lines, { attachmentId, sha256 }, target, swap);
  const needsReceipts = kind === 'COMPLETION' && claim?.programme?.needsReceipts === true;
  for (const line of lines) if (!form.lines.includes(line)) refuseIf(checkLine(line, needsReceipts));
  const displaced = all.filter(
    (other) => other.attachmentId !== attachmentId && target && filesOf(target).includes(other.attachmentId),
  );
  return {
    request: { ...request, forms: { ...forms, [kind]: { ...form, lines } } },
    events: [attachment, ...displaced].flatMap((file) => placementEvents(file, form.lines, lines, actor)),
  };
}
