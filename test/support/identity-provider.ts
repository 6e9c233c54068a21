import { generateKeyPairSync, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import Provider from 'oidc-provider';

export const AUDIENCE = 'https://api.claimflow.example';

export function newSigningKey() {
  const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  return { privateKey, kid: randomUUID() };
}

/** A real OpenID Connect provider on loopback. Whoever `idp.person` names is taken to have logged in. */
export async function startIdentityProvider(redirectUri) {
  const idp = { person: null, people: new Map(), keyFetches: 0, isDown: false, key: null };
  let provider;
  const server = createServer(async (request, response) => {
    if (idp.isDown) return void response.writeHead(503).end();
    if (request.url === '/jwks') idp.keyFetches++;
    if (!request.url.startsWith('/interaction/')) return void provider.callback()(request, response);
    const accountId = idp.person.uid;
    idp.people.set(accountId, idp.person);
    const grant = new provider.Grant({ accountId, clientId: 'console' });
    grant.addOIDCScope('openid email profile');
    await provider.interactionFinished(request, response, {
      login: { accountId },
      consent: { grantId: await grant.save() },
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  idp.issuer = `http://127.0.0.1:${server.address().port}`;

  idp.rotateKeys = () => {
    idp.key = newSigningKey();
    provider = new Provider(idp.issuer, {
      clients: [{ client_id: 'console', client_secret: 'secret', redirect_uris: [redirectUri] }],
      jwks: { keys: [{ ...idp.key.privateKey.export({ format: 'jwk' }), kid: idp.key.kid }] },
      cookies: { keys: ['test'] },
      claims: { email: ['email', 'email_verified'], profile: ['name'] },
      pkce: { required: () => true },
      features: { devInteractions: { enabled: false } },
      ttl: { Grant: 600, Interaction: 600, Session: 600, AccessToken: 600, IdToken: 600 },
      findAccount: (_ctx, sub) => ({ accountId: sub, claims: () => ({ sub, ...idp.people.get(sub) }) }),
      extraTokenClaims: (_ctx, { accountId }) => idp.people.get(accountId),
    });
  };
  idp.rotateKeys();

  /** A JWT access token, issued and signed by the provider, with Okta's `uid` claim. */
  idp.accessTokenFor = async (person, audience = AUDIENCE) => {
    idp.people.set(person.uid, person);
    const token = new provider.AccessToken({
      accountId: person.uid,
      client: await provider.Client.find('console'),
      scope: 'api',
    });
    token.resourceServer = new provider.ResourceServer(audience, {
      audience,
      scope: 'api',
      accessTokenFormat: 'jwt',
    });
    return token.save();
  };
  idp.stop = () => {
    server.closeAllConnections();
    server.close();
  };
  return idp;
}
