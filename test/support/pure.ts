import { randomUUID } from 'node:crypto';
import { expect } from 'chai';
import { inventedGstin } from '../../scripts/samples/people.ts';
import { DEFAULT_WORKING_HOURS } from '../../src/domain/calendar/working-time.ts';
import { fundingDetails, newClaim } from '../../src/domain/claims/claim.ts';
import { finishedClaim } from '../../src/domain/claims/imported-claim.ts';
import { liveClaim } from '../../src/domain/claims/live-import.ts';
import { NO_FORMS } from '../../src/domain/forms/form.ts';
import { newUser } from '../../src/domain/people/user.ts';
import { RefusalError } from '../../src/domain/refusal.ts';
import { openWorkflow } from '../../src/domain/workflows/lifecycle.ts';
import { CLAIM_LEVELS, resolveApprovers } from '../../src/domain/workflows/template.ts';

export const CALENDAR = { ...DEFAULT_WORKING_HOURS, timeZone: 'Asia/Kolkata' };

/** Every property test starts from this seed, so a failure can be repeated. */
export const SEEDED = { seed: 2026, numRuns: 200 };

export const inIndia = (local) => new Date(`${local}+05:30`);

const actor = (name, fields = {}) => ({
  ...newUser({
    kind: fields.dealerCode ? 'DEALER' : 'STAFF',
    userId: name,
    email: `${name}@x.example`,
    displayName: name,
    ...fields,
  }),
  coveringFor: [],
});

export const PEOPLE = {
  asha: actor('asha'),
  lead: actor('lead'),
  extra: actor('extra'),
  boss: actor('boss'),
  admin: actor('admin', { role: 'ADMIN' }),
  manager: actor('manager', { role: 'MANAGEMENT' }),
  finance: actor('finance', { role: 'MANAGEMENT' }),
  dealer: actor('dealer', { dealerCode: 'RE-KA-014', state: 'Karnataka', gstin: inventedGstin('KA', 14) }),
  rival: actor('rival', { dealerCode: 'RE-TN-003', state: 'Tamil Nadu' }),
  delegate: { ...actor('delegate'), coveringFor: ['lead', 'extra'] },
};

/** The same person with other rights: `as('lead', { role: 'MANAGEMENT', coveringFor: ['asha'] })`. */
export const as = (name, fields) => ({ ...PEOPLE[name], ...fields });

export const commandContextOf = (who, now = inIndia('2027-01-04T10:00'), calendar = CALENDAR) => ({
  actor: who,
  now,
  calendar,
  newId: randomUUID,
});

/** Opens a request with no database behind it, and gives the command's result. */
export function opened({
  levels = CLAIM_LEVELS,
  isClaim = true,
  priority = 'STANDARD',
  now,
  calendar,
  people = PEOPLE,
  dealer = people.dealer,
  template = null,
  draft = false,
  details = {},
  programme = null,
  bypassedProgrammeCode = null,
  requestNumber = 'REQ-1',
} = {}) {
  const pool = {
    initiator: people.asha,
    dealer,
    departmentLead: people.lead,
    named: (email) => people[email.split('@')[0]],
  };
  const { workflow, events } = openWorkflow(
    {
      requestId: `id of ${requestNumber}`,
      requestNumber,
      title: 'Ride',
      details: fundingDetails({ programme, bypassedProgrammeCode }),
      initiator: people.asha,
      description: null,
      templateType: isClaim ? 'DEALER_CLAIM' : 'CUSTOM',
      template,
      priority,
      levels: levels.map((level) => resolveApprovers(level, pool, 'levels')),
      spectators: [],
      draft,
    },
    commandContextOf(people.asha, now, calendar),
  );
  const claim = isClaim
    ? {
        ...newClaim({ activityType: 'Ride', ...details }, dealer, people.lead),
        programme,
        bypassedProgrammeCode,
      }
    : null;
  return { request: { workflow, forms: NO_FORMS, claim, fileHashes: [] }, events };
}

/** Imports a claim as a file describes it, and gives the command's result. Amounts are in paise. */
export function imported({
  importer = null,
  people = PEOPLE,
  dealer = people.dealer,
  requestNumber = 'OLD-1',
  proposed = 100,
  spent = 100,
  lineage = [],
  programmeOnBudget = null,
  ...fields
}) {
  const lines = (amount) => [{ description: 'Tent', category: 'Venue', amount }];
  const given = {
    requestNumber,
    title: 'Ride',
    activityType: 'Ride',
    status: 'APPROVED',
    settled: false,
    createdAt: new Date(0),
    proposal: { costBreakup: lines(proposed) },
    completion: spent === null ? null : { expenses: lines(spent) },
    ...fields,
  };
  const context = {
    ...commandContextOf(people.asha),
    ...{ requestId: `id of ${requestNumber}`, dealer, initiator: people.asha, departmentLead: people.lead },
    ...{
      lineage,
      programmeOnBudget,
      importer,
      zone: CALENDAR.timeZone,
      template: { templateCode: 'T', version: 1, levels: CLAIM_LEVELS },
    },
  };
  return given.status === 'PENDING' ? liveClaim(given, context) : finishedClaim(given, context);
}

export const aRequest = (options) => opened(options).request;

/** Gives the refusal that `action` throws. Every refusal must have a code, and must say its cause. */
export function refusalFrom(action) {
  try {
    action();
  } catch (error) {
    if (!(error instanceof RefusalError)) throw error;
    const { code, message, errors = [] } = error.refusal;
    expect(code).to.match(/^[A-Z_]+$/);
    for (const text of [message, ...errors.map((each) => each.message)])
      expect(text).to.match(/\w+ \w+.*\S$/);
    return error.refusal;
  }
  return expect.fail('expected a refusal');
}

/** Gives the refusal's kind and code, and the fields that it names. */
export function whyRefused(action) {
  const { kind, code, errors = [] } = refusalFrom(action);
  return [kind, code, ...errors.map(({ path }) => path)].join(' ');
}
