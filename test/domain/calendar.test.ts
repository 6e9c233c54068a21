import { expect } from 'chai';
import fc from 'fast-check';
import { WEEKDAYS } from '../../models/vocabulary.ts';
import { addDays, dayOf, daysOf, financialYearOf, formatDay, isDay } from '../../src/domain/calendar/days.ts';
import { afterWorkingMs, workingMsBetween } from '../../src/domain/calendar/working-time.ts';
import { daysOfPeriod, periodBefore } from '../../src/console/periods.ts';
import { budgetedByMonth, periodOfBudget } from '../../src/domain/kpis/budgeted.ts';
import { periodsCovering } from '../../src/domain/kpis/periods.ts';
import { pause, resume } from '../../src/domain/workflows/lifecycle.ts';
import { templateLevel } from '../../src/domain/workflows/template.ts';
import { raiseAlerts } from '../../src/domain/workflows/alerts.ts';
import { aRequest, CALENDAR, inIndia, PEOPLE, SEEDED, commandContextOf } from '../support/pure.ts';

const MINUTE = 60_000;
const HOUR = 3_600_000;

const levelOf = (tatHours, options) =>
  aRequest({ isClaim: false, levels: [templateLevel({ email: 'lead@x.example', tatHours }, 0)], ...options })
    .workflow;
const clockOf = (workflow) => workflow.approvalLevels[0].clock;

describe('working time', () => {
  it('ends sixteen hours from Monday 14:00 on Wednesday 12:00, or on Tuesday 06:00 when express', () => {
    const now = inIndia('2027-01-04T14:00');
    expect(clockOf(levelOf(16, { now })).dueAt).to.deep.equal(inIndia('2027-01-06T12:00'));
    expect(clockOf(levelOf(16, { now, priority: 'EXPRESS' })).dueAt).to.deep.equal(
      inIndia('2027-01-05T06:00'),
    );
  });

  it('warns at 75% in working hours, not overnight', () => {
    const started = levelOf(6, { now: inIndia('2027-01-07T16:00') });
    expect(clockOf(started).nextAlertAt).to.deep.equal(inIndia('2027-01-08T10:00'));
    const { workflow } = raiseAlerts(started, [], commandContextOf(null, inIndia('2027-01-08T10:00')));
    expect(clockOf(workflow)).to.deep.include({
      nextAlertAt: inIndia('2027-01-08T11:30'),
      dueAt: inIndia('2027-01-08T13:00'),
    });
  });

  it('leaves out holidays', () => {
    const calendar = { ...CALENDAR, holidays: [{ date: '2027-01-26', name: null }] };
    expect(workingMsBetween(calendar, inIndia('2027-01-25T17:00'), inIndia('2027-01-27T10:00'))).to.equal(
      2 * HOUR,
    );
  });

  it('stops during a pause', () => {
    const paused = pause(
      levelOf(9, { now: inIndia('2027-01-08T09:00') }),
      'Waiting',
      commandContextOf(PEOPLE.asha, inIndia('2027-01-08T15:00')),
    ).workflow;
    const { workflow } = resume(paused, commandContextOf(PEOPLE.asha, inIndia('2027-01-11T11:00')));
    expect(clockOf(workflow)).to.deep.include({ usedMs: 6 * HOUR, dueAt: inIndia('2027-01-11T14:00') });
  });

  it('counts real hours across a clock change', () => {
    const calendar = {
      workingDays: [...WEEKDAYS],
      start: '00:00',
      end: '24:00',
      holidays: [],
      timeZone: 'Europe/London',
    };
    expect(clockOf(levelOf(1, { now: new Date('2027-10-31T00:30Z'), calendar })).dueAt).to.deep.equal(
      new Date('2027-10-31T01:30Z'),
    );
  });

  it('agrees with a count of every minute', () => {
    const wallClocks = new Map();
    function isWorking({ timeZone, workingDays, start, end, holidays }, ms) {
      if (!wallClocks.has(timeZone))
        wallClocks.set(
          timeZone,
          new Intl.DateTimeFormat('sv', { timeZone, dateStyle: 'short', timeStyle: 'short' }),
        );
      const [day, time] = wallClocks.get(timeZone).format(ms).split(' ');
      return (
        workingDays.includes(WEEKDAYS[(new Date(day).getUTCDay() + 6) % 7]) &&
        start <= time &&
        time < end &&
        !holidays.some(({ date }) => date === day)
      );
    }
    const calendars = fc.record({
      timeZone: fc.constantFrom('Asia/Kolkata', 'Europe/London', 'America/New_York', 'Pacific/Auckland'),
      workingDays: fc.subarray([...WEEKDAYS], { minLength: 3 }),
      start: fc.constantFrom('00:00', '06:15', '09:00'),
      end: fc.constantFrom('13:30', '18:00', '24:00'),
      holidays: fc.array(fc.record({ date: fc.nat(14).map((days) => addDays('2027-10-27', days)) }), {
        maxLength: 4,
      }),
    });
    fc.assert(
      fc.property(
        calendars,
        fc.nat(12 * 24 * 60),
        fc.integer({ min: 1, max: 20 * 60 }),
        (calendar, offset, minutes) => {
          const from = Date.parse('2027-10-27T00:00Z') + offset * MINUTE;
          let end = from;
          for (let counted = 0; counted < minutes; end += MINUTE) if (isWorking(calendar, end)) counted++;
          expect(afterWorkingMs(calendar, new Date(from), minutes * MINUTE).getTime()).to.equal(end);
          expect(workingMsBetween(calendar, new Date(from), new Date(end))).to.equal(minutes * MINUTE);
        },
      ),
      { ...SEEDED, numRuns: 80 },
    );
  });
});

describe('days', () => {
  it('puts 00:15 on 1 April in India in the new financial year', () => {
    expect(financialYearOf(dayOf(new Date('2027-03-31T18:45Z'), 'Asia/Kolkata'), 4)).to.equal('2027-28');
    expect(financialYearOf(dayOf(new Date('2027-03-31T18:29:59Z'), 'Asia/Kolkata'), 4)).to.equal('2026-27');
  });

  it('writes a day for people', () => {
    expect(['2026-09-04', '2026-12-31'].map(formatDay)).to.deep.equal(['4 Sep 2026', '31 Dec 2026']);
  });

  it('knows which days exist', () => {
    expect(
      ['2028-02-29', '2026-02-29', '2026-02-30', '2026-04-31', '2026-13-01', '2026-02', '1'].filter(isDay),
    ).to.deep.equal(['2028-02-29']);
  });

  it('covers each day of a range with exactly one rollup', () => {
    fc.assert(
      fc.property(fc.nat(800), fc.nat(200), (offset, length) => {
        const wanted = Array.from({ length: length + 1 }, (_day, index) =>
          addDays('2026-01-01', offset + index),
        );
        const covered = periodsCovering({ from: wanted[0], to: wanted.at(-1) }).flatMap(
          ({ grain, first, last }) => {
            const days = [];
            const end = grain === 'day' ? last : daysOf(last).at(-1);
            for (let day = grain === 'day' ? first : `${first}-01`; day <= end; day = addDays(day, 1))
              days.push(day);
            return days;
          },
        );
        expect(covered).to.deep.equal(wanted);
      }),
      SEEDED,
    );
  });
});

describe('a budget by month', () => {
  const periodOf = (...lineage) =>
    periodOfBudget(
      lineage.map((dates) => ({ from: null, to: null, expiresOn: null, ...dates })),
      '2027-02-10',
      4,
    );

  it('takes its period from the budgets above it, and else from the financial year', () => {
    expect(periodOf({})).to.deep.equal({ from: '2026-04-01', to: '2027-03-31' });
    expect(periodOf({ expiresOn: '2027-06-30' })).to.deep.equal({ from: '2027-04-01', to: '2027-06-30' });
    expect(periodOf({ from: '2026-01-01', to: '2026-12-31' }, { from: '2026-07-01' })).to.deep.equal({
      from: '2026-07-01',
      to: '2026-12-31',
    });
  });

  it('is even, adds up to the paisa, and gives a part of a month its share', () => {
    const budgets = [{ from: '2026-04-01', to: '2026-06-30', amount: 1_000 }];
    const amounts = (days) => budgetedByMonth(budgets, days).map(({ amount }) => amount);
    expect(amounts({})).to.deep.equal([333, 334, 333]);
    expect(amounts({ from: '2026-06-16', to: '2027-01-01' })).to.deep.equal([167]);
    expect(amounts({ to: '2026-03-31' })).to.deep.equal([]);
  });
});

describe("the dashboard's periods", () => {
  const textOf = (days) => days && `${days.from} ${days.to}`;

  it('follow the financial year, and are set against the same part of the one before', () => {
    for (const [period, today, days, before] of [
      ['month', '2027-03-30', '2027-03-01 2027-03-31', '2027-02-01 2027-02-28'],
      ['lastMonth', '2027-03-05', '2027-02-01 2027-02-28', '2027-01-01 2027-01-31'],
      ['quarter', '2027-01-10', '2027-01-01 2027-03-31', '2026-10-01 2026-10-10'],
      ['year', '2027-01-10', '2026-04-01 2027-03-31', '2025-04-01 2026-01-10'],
    ]) {
      const found = daysOfPeriod(period, today, 4);
      expect([textOf(found), textOf(periodBefore(found, today))]).to.deep.equal([days, before]);
    }
    expect(textOf(daysOfPeriod('quarter', '2027-01-10', 2))).to.equal('2026-11-01 2027-01-31');
  });

  it('set other days against as many days, and open or wrong ones against nothing', () => {
    const before = (from, to) => textOf(periodBefore({ from, to }, '2030-01-01'));
    expect(before('2027-03-02', '2027-03-11')).to.equal('2027-02-20 2027-03-01');
    for (const [from, to] of [['2027-03-02'], ['soon', '2027-03-02'], ['1970-01-01', '2027-01-01']])
      expect(before(from, to)).to.equal(null);
  });
});
