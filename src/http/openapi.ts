import { SIGN_IN_ROUTES } from './access/sign-in-routes.ts';
import { RESOURCES } from './routes.ts';
import { describeApi, type DocumentOptions } from './routing/openapi.ts';
import { webhookEventShape } from './workflows/present-trail.ts';

export const openApiDocument = (options: DocumentOptions = {}): object =>
  describeApi({ resources: RESOURCES, signIn: SIGN_IN_ROUTES, webhookEvent: webhookEventShape }, options);
