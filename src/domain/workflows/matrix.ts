// A claim template can hold a company's approval matrix: levels that are only for some regions or activities. Both are
// known when a claim is opened, so it gets only its own levels, and the approvers of the others never see it.
import { unique } from '../lists.ts';
import { invalid, refuse, type FieldError } from '../refusal.ts';
import { foldCase } from '../text.ts';
import { claimTemplateErrors, type Template, type TemplateLevel } from './template.ts';

/** A null stands for a value that no level names. */
interface Cell {
  region: string | null;
  activityType: string | null;
}

const allows = (names: string[] | undefined, name: string | null): boolean =>
  !names?.length || (name !== null && names.map(foldCase).includes(foldCase(name)));

const levelsIn = (levels: TemplateLevel[], { region, activityType }: Cell): TemplateLevel[] =>
  levels.filter(
    ({ onlyFor }) => allows(onlyFor?.regions, region) && allows(onlyFor?.activityTypes, activityType),
  );

/** Gives the levels of one claim. It is refused if that leaves a form without a review, as a new region can. */
export function levelsOfClaim({ name, levels }: Template, cell: Cell, path: string): TemplateLevel[] {
  const chosen = levelsIn(levels, cell);
  const place = cell.region === null ? 'for a dealer without a region' : `in ${cell.region}`;
  return chosen.length === levels.length || claimTemplateErrors(chosen).length === 0
    ? chosen
    : refuse(
        invalid(
          path,
          `"${name}" has no approver for ${cell.activityType ?? 'this activity'} ${place}. Ask an administrator to add one`,
          'MISSING_APPROVER',
        ),
      );
}

/** Names each region that no dealer has, or else the first claim that would go without a review. */
export function matrixErrors(levels: TemplateLevel[], knownRegions: string[]): FieldError[] {
  const unknown = levels.flatMap(({ onlyFor }, position) =>
    (onlyFor?.regions ?? [])
      .filter((region) => knownRegions.length === 0 || !allows(knownRegions, region))
      .map((region) => ({
        path: `levels.${position}.condition.regions`,
        message: `no dealer is in ${region}. The regions are: ${knownRegions.join(', ') || 'none yet'}`,
      })),
  );
  if (unknown.length > 0) return unknown;
  const activityTypes = unique(levels.flatMap(({ onlyFor }) => onlyFor?.activityTypes ?? []));
  for (const region of knownRegions.length > 0 ? knownRegions : [null])
    for (const activityType of [...activityTypes, null]) {
      const [gap] = claimTemplateErrors(levelsIn(levels, { region, activityType }));
      const activity = activityType ?? (activityTypes.length > 0 ? 'other activities' : 'claims');
      if (gap)
        return [{ path: 'levels', message: `${gap}, also for ${activity}${region ? ` in ${region}` : ''}` }];
    }
  return [];
}

/** Gives the levels that cannot be passed on a claim that `email` initiates in this region. Null stands for any region. */
export const levelsBlockedBy = (
  { levels }: Template,
  email: string,
  region: string | null,
): TemplateLevel[] =>
  levels.filter(
    ({ emails, quorum, stepPersona, onlyFor }) =>
      stepPersona !== 'INITIATOR' &&
      emails.includes(email) &&
      emails.length <= quorum &&
      (region === null || allows(onlyFor?.regions, region)),
  );
