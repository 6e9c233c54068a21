import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { expect } from 'chai';
import { SMTPServer } from 'smtp-server';
import { readConfig } from '../../src/platform/config.ts';
import { sendMail } from '../../src/platform/mailer.ts';

describe('a mail server that takes only OAuth 2', () => {
  let issuer, smtp, grants, logins, validToken;

  before(async () => {
    issuer = createServer(async (request, response) => {
      const grant = Object.fromEntries(new URLSearchParams(await text(request)));
      const isKnown = grant.client_secret === 'secret';
      if (isKnown) validToken = `token-${grants.push(grant)}`;
      const refusal = { error: 'invalid_client', error_description: 'The secret has expired' };
      response
        .writeHead(isKnown ? 200 : 400, { 'content-type': 'application/json' })
        .end(
          JSON.stringify(
            isKnown ? { access_token: validToken, token_type: 'Bearer', expires_in: 3_600 } : refusal,
          ),
        );
    });
    smtp = new SMTPServer({
      authMethods: ['XOAUTH2'],
      disabledCommands: ['STARTTLS'],
      disableReverseLookup: true,
      closeTimeout: 1,
      onAuth: ({ username, accessToken }, _session, done) => {
        if (accessToken !== validToken) return done(null, { data: { status: '401' } });
        logins.push(username);
        done(null, { user: username });
      },
      onData: (stream, _session, done) => stream.resume().on('end', done),
    });
    await Promise.all([issuer, smtp].map((server) => once(server.listen(0, '127.0.0.1'), 'listening')));
  });
  beforeEach(() => ([grants, logins] = [[], []]));
  after(() => [issuer, smtp].forEach((server) => server.close()));

  const configOf = (settings, query = '') =>
    readConfig({
      SMTP_URL: `smtp://claims%40maker.example@127.0.0.1:${smtp.server.address().port}${query}`,
      SMTP_OAUTH_TOKEN_URL: `http://127.0.0.1:${issuer.address().port}/token`,
      SMTP_OAUTH_CLIENT_ID: 'claimflow',
      SMTP_OAUTH_CLIENT_SECRET: 'secret',
      SMTP_OAUTH_SCOPE: 'mail',
      ...settings,
    });
  const send = (config) =>
    sendMail(config, { mailId: 'id', to: 'a@dealer.example', subject: 'Hello', text: 'Hello' });

  it('gets one token for many mails, and another once that is refused', async () => {
    const config = configOf();
    expect(await Promise.all([send(config), send(config), send(config)])).to.deep.equal([null, null, null]);
    expect([logins[0], grants.length, grants[0].grant_type, grants[0].scope]).to.deep.equal([
      'claims@maker.example',
      1,
      'client_credentials',
      'mail',
    ]);
    validToken = 'another';
    expect(await send(config)).to.include({ isFinal: false });
    expect([await send(config), grants.length]).to.deep.equal([null, 2]);
  });

  it('uses a refresh token if it has one', async () => {
    expect(await send(configOf({ SMTP_OAUTH_REFRESH_TOKEN: 'refresh', SMTP_OAUTH_SCOPE: '' }))).to.equal(
      null,
    );
    expect(grants[0]).to.include({ grant_type: 'refresh_token', refresh_token: 'refresh' });
  });

  it('says why it got no token, and sends nothing without TLS if that is required', async () => {
    expect((await send(configOf({ SMTP_OAUTH_CLIENT_SECRET: 'old' }))).message).to.equal(
      'SMTP_OAUTH_TOKEN_URL gave no token: The secret has expired',
    );
    expect((await send(configOf({}, '?requireTLS=true'))).message).to.include('STARTTLS');
    expect(logins).to.deep.equal([]);
    expect(() => configOf({ SMTP_OAUTH_CLIENT_SECRET: '' })).to.throw('needs SMTP_OAUTH_CLIENT_SECRET');
  });
});
