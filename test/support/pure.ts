import { randomUUID } from 'node:crypto';
import { expect } from 'chai';
import { DEFAULT_WORKING_HOURS } from '../../src/domain/calendar/working-time.ts';
import { newClaim } from '../../src/domain/claims/claim.ts';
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
  ...newUser({ userId: name, email: `${name}@x.example`, displayName: name, ...fields }),
  coveringFor: [],
});

export const PEOPLE = {
  asha: actor('asha'),
  lead: actor('lead'),
  extra: actor('extra'),
  boss: actor('boss'),
  admin: actor('admin', { role: 'ADMIN' }),
  dealer: actor('dealer', { dealerCode: 'RE-KA-014' }),
  delegate: { ...actor('delegate'), coveringFor: ['lead', 'extra'] },
};

export const commandContextOf = (who, now = inIndia('2027-01-04T10:00'), calendar = CALENDAR) => ({
  actor: who,
  now,
  calendar,
  newId: randomUUID,
});

/** A freshly opened request, with no database behind it. */
export function aRequest({
  levels = CLAIM_LEVELS,
  isClaim = true,
  priority = 'STANDARD',
  now,
  calendar,
} = {}) {
  const cast = {
    initiator: PEOPLE.asha,
    dealer: PEOPLE.dealer,
    departmentLead: PEOPLE.lead,
    named: (email) => PEOPLE[email.split('@')[0]],
  };
  const heading = {
    requestId: 'id',
    requestNumber: 'REQ-1',
    title: 'Ride',
    description: null,
    templateType: isClaim ? 'DEALER_CLAIM' : 'CUSTOM',
    template: null,
    priority,
  };
  const { workflow } = openWorkflow(
    {
      ...heading,
      levels: levels.map((level) => resolveApprovers(level, cast, 'levels')),
      spectators: [],
      draft: false,
    },
    commandContextOf(PEOPLE.asha, now, calendar),
  );
  return {
    workflow,
    forms: NO_FORMS,
    claim: isClaim ? newClaim({ activityType: 'Ride' }, PEOPLE.dealer, PEOPLE.lead) : null,
    fileHashes: [],
  };
}

export function refusalFrom(deed) {
  try {
    deed();
  } catch (error) {
    if (error instanceof RefusalError) return error.refusal;
    throw error;
  }
  return expect.fail('expected a refusal');
}
