import { expect } from 'chai';
import {
  afterOutcome,
  FAILURES_IN_A_ROW,
  keepsFailing,
  newJobRecord,
} from '../../src/domain/jobs/job-record.ts';
import { diskWarning } from '../../src/platform/disk.ts';

const at = (seconds) => new Date(1000 * seconds);
const success = (key, seconds) => ({ key, at: at(seconds), failure: null });
const failures = (key, count = FAILURES_IN_A_ROW, isNightly = false) =>
  Array.from({ length: count }, (_each, second) => ({
    key,
    at: at(second),
    failure: { error: 'No', isNightly },
  }));
const failsAfter = (outcomes, seconds = 10) =>
  keepsFailing(outcomes.reduce(afterOutcome, newJobRecord('refresh-kpis')), at(seconds));

describe('a kind of job', () => {
  it('keeps failing when one piece of its work does, however well the others go', () => {
    expect(failsAfter([...failures('May'), success('June', 9)])).to.equal(true);
    expect(failsAfter([...failures('May', 4), ...failures('June', 4)])).to.equal(false);
  });

  it('recovers by a later success, and not by an earlier one that is reported late', () => {
    expect(failsAfter([...failures('May'), success('May', 9)])).to.equal(false);
    expect(failsAfter([...failures('May'), success('May', 0)])).to.equal(true);
  });

  it('recovers when its work is tried no more, unless it runs only at night', () => {
    expect(failsAfter(failures('May'), 3_600)).to.equal(false);
    expect(failsAfter(failures('all', FAILURES_IN_A_ROW, true), 3_600)).to.equal(true);
  });
});

describe('a disk', () => {
  it('is named when less than 500 MB of it is free', () => {
    expect(diskWarning('The disk', 500 * 2 ** 20)).to.equal(null);
    expect(diskWarning('The disk', 500 * 2 ** 20 - 1)).to.equal(
      'The disk has 499 MB free, and MongoDB needs 500 MB.',
    );
  });
});
