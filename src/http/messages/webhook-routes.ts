import Joi from 'joi';
import { EVENT_TYPES } from '../../../models/vocabulary.ts';
import { LIMITS } from '../../domain/limits.ts';
import { id, integer, optionalText } from '../../platform/shapes/fields.ts';
import { onlyPaging } from '../../platform/shapes/query.ts';
import {
  described,
  fromJoi,
  list,
  object,
  oneOf,
  optional,
  withDefault,
} from '../../platform/shapes/shape.ts';
import {
  enableWebhook,
  listDeliveries,
  listWebhooks,
  redeliver,
  registerWebhook,
  removeWebhook,
  rotateWebhookSecret,
} from '../../services/messages/webhooks.ts';
import { one, paged } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { deliveryView, newWebhookView, webhookView } from './present-webhooks.ts';

const newWebhook = object({
  url: fromJoi<string>(
    Joi.string()
      .max(LIMITS.remarkLength)
      .uri({ scheme: ['http', 'https'] })
      .messages({ 'string.uriCustomScheme': 'must be a web address that starts with https:// or http://' }),
  ),
  description: optionalText(LIMITS.nameLength),
  events: described(optional(list(oneOf(EVENT_TYPES), { unique: true })), 'All of them, if left out'),
});

const params = object({ webhookId: id });

export const webhookRoutes = [
  route({
    method: 'post',
    path: '/webhooks',
    summary: 'Register a webhook',
    needs: 'webhooks.write',
    body: newWebhook,
    status: 201,
    returns: one(newWebhookView),
    handle: (call, { body }) => registerWebhook(call, body),
  }),
  route({
    method: 'get',
    path: '/webhooks',
    summary: 'List webhooks',
    needs: 'webhooks.read',
    query: onlyPaging,
    returns: paged(webhookView),
    handle: (call, { query }) => listWebhooks(call, query),
  }),
  route({
    method: 'delete',
    path: '/webhooks/:webhookId',
    summary: 'Remove a webhook',
    needs: 'webhooks.write',
    params,
    returns: one(webhookView),
    handle: (call, { params }) => removeWebhook(call, params.webhookId),
  }),
  route({
    method: 'post',
    path: '/webhooks/:webhookId/rotate-secret',
    summary: 'Give a webhook a new secret',
    needs: 'webhooks.write',
    params,
    body: object({
      overlapHours: described(
        withDefault(integer(0, 168), 24),
        'How long calls are signed with the old secret too',
      ),
    }),
    returns: one(newWebhookView),
    handle: (call, { params, body }) => rotateWebhookSecret(call, params.webhookId, body.overlapHours),
  }),
  route({
    method: 'post',
    path: '/webhooks/:webhookId/enable',
    summary: 'Call a disabled or paused webhook again',
    needs: 'webhooks.write',
    params,
    returns: one(webhookView),
    handle: (call, { params }) => enableWebhook(call, params.webhookId),
  }),
  route({
    method: 'get',
    path: '/webhooks/:webhookId/deliveries',
    summary: "List a webhook's deliveries, newest first",
    needs: 'webhooks.read',
    params,
    query: onlyPaging,
    returns: paged(deliveryView),
    handle: (call, { params, query }) => listDeliveries(call, params.webhookId, query),
  }),
  route({
    method: 'post',
    path: '/webhooks/:webhookId/deliveries/:deliveryId/redeliver',
    summary: 'Send a delivery again',
    needs: 'webhooks.write',
    params: object({ webhookId: id, deliveryId: id }),
    returns: one(deliveryView),
    handle: (call, { params }) => redeliver(call, params.webhookId, params.deliveryId),
  }),
];
