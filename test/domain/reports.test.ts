import { Readable } from 'node:stream';
import { expect } from 'chai';
import * as dashboard from '../../src/console/periods.ts';
import { cronOf, describeCron, scheduleOf } from '../../src/console/pages/reports/schedule.ts';
import { daysOfPeriod } from '../../src/domain/reports/period.ts';
import { checkCron, lastTimeUpTo, nextTimeAfter } from '../../src/domain/reports/schedule.ts';
import { newsForOwner, statusOf } from '../../src/domain/reports/sending.ts';
import { bytesToMail } from '../../src/services/reports/mail.ts';

const ZONE = 'Asia/Kolkata';

describe('the rules of scheduled reports', () => {
  it('move a period over the ends of weeks, months and years', () => {
    for (const [period, day, from, to, startMonth = 4] of [
      ['LAST_WEEK', '2027-01-04', '2026-12-28', '2027-01-03'],
      ['LAST_WEEK', '2027-01-03', '2026-12-21', '2026-12-27'],
      ['LAST_MONTH', '2027-01-01', '2026-12-01', '2026-12-31'],
      ['LAST_MONTH', '2028-03-31', '2028-02-01', '2028-02-29'],
      ['YEAR_TO_DATE', '2027-03-31', '2026-04-01', '2027-03-31'],
      ['YEAR_TO_DATE', '2027-04-01', '2027-04-01', '2027-04-01'],
      ['YEAR_TO_DATE', '2027-03-31', '2027-01-01', '2027-03-31', 1],
    ])
      expect(daysOfPeriod(period, day, startMonth), `${period} ${day}`).to.deep.equal({ from, to });
  });

  it('read a cron in the time zone, and take each time once when the clocks change', () => {
    const due = new Date('2027-01-31T19:00Z');
    expect(nextTimeAfter('30 0 1 * *', new Date('2027-01-15'), ZONE)).to.deep.equal(due);
    for (const ms of [0, 1, 999, 60_000]) {
      expect(lastTimeUpTo('30 0 1 * *', new Date(+due + ms), ZONE)).to.deep.equal(due);
      expect(nextTimeAfter('30 0 1 * *', new Date(+due + ms), ZONE)).to.deep.equal(
        new Date('2027-02-28T19:00Z'),
      );
    }
    // In London, 01:30 does not come on the first of these days, and comes twice on the second.
    for (const day of ['2027-03-28', '2027-10-31']) {
      const first = nextTimeAfter('30 1 * * *', new Date(day), 'Europe/London');
      const second = nextTimeAfter('30 1 * * *', new Date(+first + 500), 'Europe/London');
      expect([first, second].map((time) => time.toISOString().startsWith(day))).to.deep.equal([true, false]);
    }
  });

  it('refuse a cron that is wrong, never comes or comes too often', () => {
    const codeOf = (cron) => checkCron(cron, new Date('2027-01-01'), ZONE)?.code;
    for (const cron of ['0 * * * *', '0 8 L * *', '0 8 29 2 *', '15 9 * * MON-FRI', '@daily'])
      expect(codeOf(cron), cron).to.equal(undefined);
    for (const cron of [
      'daily',
      '0 8 *',
      '61 8 * * *',
      '0 8 31 2 *',
      '0 8 31 2,4 *',
      '@often',
      '0 0 8 * * * *',
    ])
      expect(codeOf(cron), cron).to.equal('INVALID_CRON');
    for (const cron of ['* * * * *', '0,30 8 * * *', '* 0 8 * * *', '@minutely'])
      expect(codeOf(cron), cron).to.equal('SCHEDULE_TOO_FREQUENT');
  });

  it('tell the owner once of a delay, and once of how it ended', () => {
    const sending = (...mails) => ({
      problem: null,
      mails: mails.map(([status, failures], position) => ({
        displayName: 'AB'[position],
        status,
        failures,
        error: failures ? 'Down' : null,
      })),
    });
    const steps = [
      sending(['PENDING', 0], ['PENDING', 0]),
      sending(['FAILED', 1], ['PENDING', 2]),
      sending(['FAILED', 1], ['PENDING', 3]),
      sending(['FAILED', 1], ['PENDING', 4]),
      sending(['FAILED', 1], ['FAILED', 10]),
    ];
    expect(steps.slice(1).map((step, position) => newsForOwner(steps[position], step))).to.deep.equal([
      null,
      'Not sent to A: Down. Not sent to B: Down. It will be tried again.',
      null,
      'Not sent to A, B: Down.',
    ]);
    expect(newsForOwner(sending(['PENDING', 3]), sending(['DELIVERED', 3]))).to.equal(null);
    expect([steps[1], steps[4], sending(['FAILED', 1], ['DELIVERED', 0])].map(statusOf)).to.deep.equal([
      'SENDING',
      'FAILED',
      'PARTLY_SENT',
    ]);
  });

  it('stop reading a file that is too large to mail', async () => {
    const endless = new Readable({ read: () => endless.push(Buffer.alloc(1_000_000)) });
    expect((await bytesToMail(endless).catch((error) => error)).message).to.include(
      'too large to mail: it is over 7 MB',
    );
    expect(endless.destroyed).to.equal(true);
  });

  it("turn the console's choices into a cron and back", () => {
    const described = {
      '5 7 * * *': 'Every day at 07:05',
      '0 8 * * 1-5': 'Monday to Friday at 08:00',
      '0 0 * * 0': 'Every Sunday at 00:00',
      '30 18 L * *': 'The last day of each month at 18:30',
      '0 8 28 * *': 'Day 28 of each month at 08:00',
    };
    for (const [cron, words] of Object.entries(described))
      expect([cronOf(scheduleOf(cron)), describeCron(cron)]).to.deep.equal([cron, words]);
    for (const cron of ['0 * * * *', '0 8 1 * 1', '0 8 31 * *', '@daily'])
      expect(scheduleOf(cron).every).to.equal('OTHER');
  });

  it("follows each of the dashboard's periods, in any financial year", () => {
    for (const yearStartMonth of [1, 2, 4, 12])
      for (const today of ['2027-01-01', '2027-03-31', '2027-05-31', '2027-12-15'])
        for (const name of ['month', 'lastMonth', 'quarter', 'year']) {
          const { from, to } = dashboard.daysOfPeriod(name, today, yearStartMonth);
          const period = dashboard.movingPeriodOf({ from, to }, today, yearStartMonth);
          expect(daysOfPeriod(period, today, yearStartMonth)).to.deep.equal({
            from,
            to: to < today ? to : today,
          });
        }
    for (const days of [{}, { from: '2027-01-01', to: '2027-01-20' }])
      expect(dashboard.movingPeriodOf(days, '2027-01-10', 4)).to.equal(null);
  });
});
