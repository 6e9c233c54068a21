import { setImmediate as tick } from 'node:timers/promises';
import { expect } from 'chai';
import { localQueue } from '../../jobs/local-queue.ts';
import { inIndia } from '../support/pure.ts';

describe('the queue of a process without Redis', () => {
  function queueAt(instant, runJob) {
    const clock = { now: inIndia(instant) };
    return {
      clock,
      queue: localQueue({ config: { TIME_ZONE: 'Asia/Kolkata' }, now: () => clock.now }, runJob),
    };
  }

  it('runs one job for each name and key at a time, and none after it is closed', async () => {
    const started = [];
    const ends = [];
    const { queue } = queueAt('2027-01-04T10:00', (name, key) => {
      started.push(`${name} ${key}`);
      return new Promise((resolve) => ends.push(resolve));
    });
    for (const key of ['mail', 'mail', 'hook']) await queue.add('deliver', key);
    ends[0]();
    await tick();
    await queue.add('deliver', 'mail');
    await queue.close();
    await queue.add('deliver', 'other');
    expect(started).to.deep.equal(['deliver mail', 'deliver hook', 'deliver mail']);
  });

  it('runs a nightly job once a night, and again a minute after a failure', async () => {
    const runs = [];
    const { queue, clock } = queueAt('2027-01-04T10:00', async () => {
      if (runs.push(clock.now) === 1) throw new Error('The first run fails');
    });
    for (const instant of [
      '04T10:00',
      '05T02:29',
      '05T02:30',
      '05T02:30:30',
      '05T02:31',
      '05T23:00',
      '06T02:30',
    ]) {
      clock.now = inIndia(`2027-01-${instant}`);
      await queue.keepScheduled({ name: 'rebuild', hour: 2, minute: 30 });
      await tick();
    }
    expect(runs).to.deep.equal(
      ['05T02:30', '05T02:31', '06T02:30'].map((instant) => inIndia(`2027-01-${instant}`)),
    );
  });
});
