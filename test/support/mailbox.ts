import { once } from 'node:events';
import { expect } from 'chai';
import { simpleParser } from 'mailparser';
import { SMTPServer } from 'smtp-server';
import { eventually, pluck } from './client.ts';
import { useService } from './service.ts';

/** A real SMTP server on loopback. `answers` gives the code with which it refuses an address. It takes a mail only once `hold` has resolved. */
export async function startMailbox() {
  const mailbox = { mails: [], tries: [], isDown: false, answers: {}, hold: null };
  const smtp = new SMTPServer({
    authOptional: true,
    disabledCommands: ['STARTTLS'],
    disableReverseLookup: true,
    closeTimeout: 1,
    onConnect: (_session, done) => done(mailbox.isDown ? new Error('Down') : null),
    onRcptTo: ({ address }, _session, done) => {
      const responseCode = mailbox.answers[address];
      mailbox.tries.push(address);
      done(responseCode && Object.assign(new Error('Not taken'), { responseCode }));
    },
    onData: async (stream, { envelope }, done) => {
      const { hold } = mailbox;
      mailbox.mails.push({ ...(await simpleParser(stream)), to: pluck(envelope.rcptTo, 'address').join() });
      await hold;
      done();
    },
  });
  await once(smtp.listen(0, '127.0.0.1'), 'listening');
  mailbox.url = `smtp://127.0.0.1:${smtp.server.address().port}`;
  mailbox.stop = () => smtp.close();
  mailbox.of = ({ email }, words = '') =>
    mailbox.mails.filter(({ to, subject, text }) => to === email && `${subject}\n${text}`.includes(words));
  mailbox.waitFor = (person, words) =>
    eventually(() => mailbox.of(person, words)[0] ?? expect.fail(`no mail with ${words}`));
  return mailbox;
}

/** Runs a service that sends its mail to `t.mailbox`. */
export function useServiceWithMail(settings = {}) {
  const t = useService(async () => {
    t.mailbox = await startMailbox();
    return { SMTP_URL: t.mailbox.url, ...settings };
  });
  after(() => t.mailbox.stop());
  return t;
}
