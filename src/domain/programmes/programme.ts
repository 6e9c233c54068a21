import type { Budget } from '../budgets/budget.ts';
import { formatDay, type Day } from '../calendar/days.ts';
import { tierErrors, type Tier } from '../earnings/tiers.ts';
import type { Paise } from '../money.ts';
import type { Person, User } from '../people/user.ts';
import { invalid, refuse, type FieldError, type Refusal } from '../refusal.ts';
import { foldCase } from '../text.ts';

export interface Team {
  /** A team without a region serves every region that has no team of its own. */
  region: string | null;
  ownerEmail: string;
  departmentLeadEmail: string;
}

export interface ActivityRule {
  activityType: string;
  /** The part of the costs that the company pays. 50 means a half. It is null if the amount is fixed. */
  sharePercent: number | null;
  /** What the company pays in place of a share. It never pays more than the costs. */
  fixedAmountPaise?: Paise;
  /** The most that it pays for one claim. */
  capPaise: Paise | null;
  needsReceipts: boolean;
}

/** Says what may be claimed, by whom, until when, and who reviews it. */
export interface Programme {
  programmeCode: string;
  name: string;
  budgetCode: string;
  from: Day;
  to: Day;
  teams: Team[];
  activities: ActivityRule[];
  /** Null allows any category. */
  categories: string[] | null;
  claimWithinDays: number | null;
  /** If true, a dealer can claim only from its own allocation, and never from the budget itself. */
  allocationRequired: boolean;
  templateCode: string;
  /** If it has tiers, dealers earn their allocations from their purchases. The API calls them `accrual`. */
  tiers: Tier[];
  version: number;
  savedAt: Date;
  savedBy: Person | null;
}

function repeatErrors(values: (string | null)[], pathOf: (position: number) => string): FieldError[] {
  const keys = values.map((value) => value && foldCase(value));
  return keys.flatMap((key, position) =>
    keys.indexOf(key) < position ? [{ path: pathOf(position), message: 'repeats an earlier entry' }] : [],
  );
}

function paymentErrors(
  { sharePercent, fixedAmountPaise, capPaise }: ActivityRule,
  position: number,
): FieldError[] {
  const error = (field: string, message: string): FieldError[] => [
    { path: `activities.${position}.${field}`, message },
  ];
  if (fixedAmountPaise === undefined)
    return sharePercent === null ? error('sharePercent', 'is required, unless the amount is fixed') : [];
  if (sharePercent !== null)
    return error('fixedAmount', 'takes the place of a share, so give only one of them');
  if (fixedAmountPaise === 0) return error('fixedAmount', 'must be more than 0');
  return capPaise !== null && capPaise < fixedAmountPaise
    ? error('cap', 'must not be less than the fixed amount')
    : [];
}

export const programmeErrors = ({ from, to, teams, activities, tiers }: Programme): FieldError[] => [
  ...tierErrors(tiers),
  ...(to < from ? [{ path: 'to', message: 'must not be before the first day' }] : []),
  ...repeatErrors(
    teams.map(({ region }) => region),
    (position) => `teams.${position}.region`,
  ),
  ...repeatErrors(
    activities.map(({ activityType }) => activityType),
    (position) => `activities.${position}.activityType`,
  ),
  ...activities.flatMap(paymentErrors),
  ...teams.flatMap(({ ownerEmail, departmentLeadEmail }, position) =>
    ownerEmail === departmentLeadEmail
      ? [{ path: `teams.${position}.departmentLeadEmail`, message: 'must be someone other than the owner' }]
      : [],
  ),
];

export const teamFor = ({ teams }: Programme, region: string | null): Team | undefined =>
  teams.find((team) => team.region === region) ?? teams.find((team) => team.region === null);

export function whyNotOpenTo(
  programme: Programme,
  { region }: Pick<User, 'region'>,
  today: Day,
): Refusal | null {
  const { programmeCode, from, to } = programme;
  const unfit = (why: string): Refusal =>
    invalid('programmeCode', `${programmeCode} ${why}`, 'UNFIT_PROGRAMME');
  if (today < from) return unfit(`starts on ${formatDay(from)}`);
  if (today > to) return unfit(`ended on ${formatDay(to)}`);
  return teamFor(programme, region)
    ? null
    : unfit(`is not for dealers ${region === null ? 'without a region' : `in ${region}`}`);
}

/** Gives the programme with another address in place of one. It refuses to give a team one person twice. */
export function withEmailReplaced(programme: Programme, oldEmail: string, newEmail: string): Programme {
  const replaced = (email: string): string => (email === oldEmail ? newEmail : email);
  const teams = programme.teams.map(({ region, ownerEmail, departmentLeadEmail }) => ({
    region,
    ownerEmail: replaced(ownerEmail),
    departmentLeadEmail: replaced(departmentLeadEmail),
  }));
  if (teams.some(({ ownerEmail, departmentLeadEmail }) => ownerEmail === departmentLeadEmail))
    refuse(
      invalid('toEmail', `${newEmail} would be both owner and department lead of a team`, 'UNFIT_APPROVER'),
    );
  return { ...programme, teams };
}

/** Gives the budget whose programmes draw on the last of these: that budget itself, or an allocation's parent. */
export function programmeBudgetOf(
  lineage: Pick<Budget, 'budgetCode' | 'parentCode' | 'dealer'>[],
): string | null {
  const budget = lineage.at(-1);
  return budget ? ((budget.dealer && budget.parentCode) ?? budget.budgetCode) : null;
}
