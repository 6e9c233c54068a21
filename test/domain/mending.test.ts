import { expect } from 'chai';
import { auditRequest } from '../../src/domain/audit/request-controls.ts';
import { skippedReviews } from '../../src/domain/claims/reviews.ts';
import { filesOf } from '../../src/domain/forms/form.ts';
import { asItStands } from '../../src/domain/messages/waiting.ts';
import { describeEntry } from '../../src/domain/requests/sentences.ts';
import { newEvent } from '../../src/domain/workflows/event.ts';
import { holdsAllReviews } from '../../src/domain/workflows/handover.ts';
import { standInNames, viewerIds } from '../../src/domain/workflows/workflow.ts';
import { as, PEOPLE } from '../support/pure.ts';
import { named, reportedClaim, Story } from '../support/story.ts';

const add = (story, by, name, level) => story.do('addApprover', by, { user: PEOPLE[name], level });
const atLead = () => new Story().propose(100).approve('asha');
const sentences = ({ events }) => events.map((event) => describeEntry(event));

/** Gives what the audit says of a trail that ends with this entry. */
const auditOf = ({ trail }, type, by, fields) =>
  auditRequest([...trail, { ...newEvent(type, PEOPLE[by], fields), sequence: 99 }], []).map(
    ({ message }) => message,
  );

describe('taking an added approver off', () => {
  it('resumes the suspended level with its votes, and tells the approver', () => {
    const story = new Story({ isClaim: false, levels: [named('lead boss', { quorum: 2 })] }).approve('lead');
    add(story, 'asha', 'extra', 1);
    expect(sentences(story)).to.deep.equal(['asha added extra as an approver, at “Additional Approval”.']);
    story.do('removeLevel', 'asha');
    expect(sentences(story)).to.deep.equal(['asha took extra off as an approver.']);
    expect(story.events[0].informIds).to.include('extra');
    expect(viewerIds(story.workflow)).not.to.include('extra');
    expect(story.approve('boss').waitsFor).to.equal('APPROVED');
    expect(auditRequest(story.trail, [])).to.deep.equal([]);
  });

  it('does not tell an approver who was never asked', () => {
    const story = add(atLead(), 'asha', 'extra', 4).do('removeLevel', 'asha', { at: 4 });
    expect(story.events[0].informIds).not.to.include('extra');
    expect([story.waitsFor, skippedReviews(story.workflow)]).to.deep.equal(['Lead Approval: lead', []]);
  });

  it("is not for the request's own people, even as an ADMIN, nor for other reviewers or the adder's cover", () => {
    const story = add(atLead(), 'lead', 'extra', 4);
    for (const who of ['asha', 'dealer', as('asha', { role: 'ADMIN' })])
      expect(story.refuses('removeLevel', who, { at: 4 })).to.equal('FORBIDDEN SELF_APPROVAL');
    for (const who of ['extra', 'delegate', 'manager'])
      expect(story.refuses('removeLevel', who, { at: 4 })).to.equal('FORBIDDEN NOT_YOURS_TO_REMOVE');
    story.handOver('asha', 'admin');
    expect(story.refuses('removeLevel', 'admin', { at: 4 })).to.equal('FORBIDDEN SELF_APPROVAL');
  });

  it('lets a delegate take back their own addition', () => {
    const story = add(atLead(), 'delegate', 'boss', 3);
    expect(viewerIds(story.workflow)).to.include('delegate');
    expect(story.do('removeLevel', 'delegate').waitsFor).to.equal('Lead Approval: lead');
  });

  it("shows as a skip does if an ADMIN takes off someone else's", () => {
    const story = add(atLead(), 'lead', 'extra', 4).do('removeLevel', 'admin', { at: 4 });
    expect(story.events[0].informIds).to.include.members(['asha', 'lead']);
    expect(skippedReviews(story.workflow).map(({ skippedById }) => skippedById)).to.deep.equal(['admin']);
    story.do('skip', 'admin');
    expect(story.flags.map(({ type }) => type)).to.include('SINGLE_APPROVER');
  });

  it("is refused for a template's or an overrun's level, and while the request is paused", () => {
    expect(atLead().refuses('removeLevel', 'admin')).to.equal('CONFLICT NOT_ADDED');
    expect(reportedClaim(100, 150).approve('asha').refuses('removeLevel', 'admin')).to.equal(
      'CONFLICT NOT_ADDED',
    );
    const paused = add(atLead(), 'asha', 'extra', 3).do('pause', 'asha');
    expect(paused.refuses('removeLevel', 'asha')).to.equal('CONFLICT WRONG_STATUS');
  });

  it('is refused for one who sent the request back', () => {
    const story = add(atLead(), 'asha', 'extra', 3).do('reject', 'extra');
    expect(story.refuses('removeLevel', 'asha', { at: 3 })).to.equal('CONFLICT LEVEL_SETTLED');
    story.propose(90).approve('asha');
    expect(story.refuses('removeLevel', 'asha')).to.equal('CONFLICT LEVEL_SETTLED');
    expect(auditOf(story, 'LEVEL_REMOVED', 'asha', { level: story.level })).to.deep.equal([
      'a level was taken off after it had had its turn',
    ]);
  });

  it('never approves a form', () => {
    const proposal = add(atLead(), 'asha', 'extra', 4).approve('lead');
    const expenses = add(reportedClaim(), 'asha', 'extra', 6).approve('asha');
    for (const story of [proposal, expenses])
      expect(story.refuses('removeLevel', 'asha')).to.equal('CONFLICT LAST_REVIEW');
  });

  it('is caught by the audit where the rule should have refused it', () => {
    const story = add(atLead(), 'lead', 'extra', 3);
    expect(auditOf(story, 'LEVEL_REMOVED', 'asha', { level: story.level })).to.deep.equal([
      'a level was taken off by the one whose request or form it is',
    ]);
    expect(
      auditOf(story, 'LEVEL_REMOVED', 'admin', { level: story.workflow.approvalLevels[3] }),
    ).to.deep.equal(['a level that nobody had added was taken off']);
  });
});

describe('placing a file', () => {
  const bill = (id) => ({
    amount: 50,
    category: 'Venue',
    attachmentId: id,
    attachmentSha256: `hash of ${id}`,
  });
  const programme = {
    sharePercent: 100,
    capPaise: null,
    categories: null,
    claimWithinDays: null,
    needsReceipts: true,
  };
  const filesIn = ({ request }) => request.forms.COMPLETION.lines.map((line) => filesOf(line).join(''));

  it('moves it, adds it or takes it off, and does nothing the second time', () => {
    const story = reportedClaim(100, [bill('a'), bill('b')]).do('placeFile', 'dealer', { line: 1 });
    expect([filesIn(story), sentences(story)]).to.deep.equal([
      ['', 'ba'],
      ['dealer moved a.pdf from “Item 0” to “Item 1”.'],
    ]);
    expect(story.do('placeFile', 'dealer', { line: 1 }).events).to.deep.equal([]);
    expect(sentences(story.do('placeFile', 'dealer', { file: 2 }))).to.deep.equal([
      'dealer put c.pdf on “Item 0”.',
    ]);
    expect(sentences(story.do('placeFile', 'dealer', { file: 1, line: null }))).to.deep.equal([
      'dealer took b.pdf off “Item 1”.',
    ]);
    expect(story.request.forms.COMPLETION.lines[1]).to.include({
      attachmentSha256: 'hash of a',
      moreFiles: null,
    });
  });

  it('leaves each line the receipt that its programme needs, and can exchange two', () => {
    const story = reportedClaim(100, [bill('a'), bill('b')], { programme });
    for (const line of [1, null])
      expect(story.refuses('placeFile', 'dealer', { line })).to.equal('CONFLICT FILE_IN_USE');
    story.do('placeFile', 'dealer', { line: 1, swap: true });
    expect([filesIn(story), story.events.length]).to.deep.equal([['b', 'a'], 2]);
  });

  it('keeps to the limit of files on a line', () => {
    const moreFiles = Array.from({ length: 9 }, (_file, index) => ({
      attachmentId: `m${index}`,
      sha256: '',
    }));
    const story = reportedClaim(100, [{ ...bill('b'), moreFiles }]);
    expect(story.refuses('placeFile', 'dealer')).to.equal('CONFLICT LIMIT_REACHED');
  });

  it('is for the submitter, from the submission until a reviewer has approved', () => {
    const story = new Story();
    expect(story.refuses('placeFile', 'dealer')).to.equal('CONFLICT NO_FORM_UNDER_REVIEW');
    story.propose(100).do('placeFile', 'dealer');
    expect(story.refuses('placeFile', 'asha')).to.equal('FORBIDDEN NOT_YOUR_FORM');
    expect(story.refuses('placeFile', 'dealer', { line: 5 })).to.equal('INVALID INVALID_INPUT itemId');
    expect(story.approve('asha').refuses('placeFile', 'dealer')).to.equal('CONFLICT FILE_REVIEWED');
    expect(auditOf(story, 'ATTACHMENT_PLACED', 'asha')).to.have.length(2);
  });
});

describe("replacing a draft's levels", () => {
  const options = { isClaim: false, levels: [named('lead')], template: { templateCode: 'T', version: 1 } };

  it('checks the approvers as on opening, and leaves the template', () => {
    const story = new Story({ ...options, draft: true });
    expect(story.refuses('edit', 'asha', { levels: [named('asha')] })).to.equal(
      'INVALID UNFIT_APPROVER levels',
    );
    story.do('edit', 'asha', { levels: [named('boss')] }).do('submit', 'asha', { activeIds: ['boss'] });
    expect([story.approve('boss').waitsFor, story.workflow.template]).to.deep.equal(['APPROVED', null]);
    expect(auditRequest(story.trail, [])).to.deep.equal([]);
    expect(auditOf(story, 'REQUEST_EDITED', 'asha', { details: { levels: [] } })).to.have.length(1);
  });
});

describe('who is told and named', () => {
  it('tells someone who asked and then approved of the answer, but not someone who was taken off', () => {
    const story = add(atLead(), 'asha', 'extra', 3).do('comment', 'extra').do('removeLevel', 'asha');
    story.do('comment', 'lead').approve('lead').do('comment', 'dealer');
    expect(story.events[0].informIds).to.include('lead').and.not.include('extra');
  });

  it('names a delegate who voted and whoever skipped, until a send-back', () => {
    const story = add(new Story().propose(100), 'asha', 'boss', 4).do('skip', 'admin').approve('delegate');
    const names = () => story.workflow.approvalLevels.flatMap(standInNames);
    expect(names()).to.deep.equal(['admin', 'delegate']);
    story.do('reject', 'boss');
    expect(names()).to.deep.equal([]);
  });

  it('does not call a send-back a rejection, even in a notification of an earlier release', () => {
    const stored = { type: 'TASK_ASSIGNED', message: 'lead rejected “Lead Approval”. It now waits for you.' };
    expect(asItStands(stored, PEOPLE.dealer, { workflows: new Map() })).to.include({
      message: 'lead sent it back at “Lead Approval”.',
      isWaiting: false,
    });
  });

  it('knows when a handover has left one person with all reviews', () => {
    expect(holdsAllReviews(new Story().handOver('lead', 'boss').workflow, 'boss')).to.equal(false);
    expect(holdsAllReviews(new Story().handOver('asha', 'lead').workflow, 'lead')).to.equal(true);
  });
});
