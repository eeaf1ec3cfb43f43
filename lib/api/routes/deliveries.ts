import { quote } from '../../cap/finding.ts';
import { deliveriesOf, deliveryTo } from '../../gateway/delivery/delivery.ts';
import { operate } from '../../gateway/delivery/operator.ts';
import type { OperatorAction } from '../../store/delivery-record.ts';
import { json, Problem } from '../problem.ts';
import type { Route } from '../route.ts';
import type { Shape } from '../shapes.ts';
import { deliveryView, deliveryWithHistory } from '../views.ts';
import { entryInPath } from './alerts.ts';

const PATH = '/v1/alerts/{id}/deliveries/{destination}';
const NOT_FOUND: Route['replies'] = { 404: ['There is no such alert or delivery'] };

const getDelivery: Route = {
  method: 'GET',
  path: PATH,
  role: 'read',
  name: 'getDelivery',
  summary: 'One delivery, with its history and what was sent or would be',
  replies: { 200: ['The delivery', 'DeliveryDetail'], ...NOT_FOUND },
  async handle(call) {
    const { destination = '' } = call.parameters;
    const delivery = deliveryTo(destination, { deliveries: deliveriesOf(await entryInPath(call)) });
    if (!delivery) throw new Problem(404, `the alert has no delivery to ${quote(destination)}`);
    const payload = delivery.payload && (await call.gateway.store.contents.loadPayload(delivery.payload));
    return json(200, { ...deliveryWithHistory(delivery), payload } satisfies Shape<'DeliveryDetail'>);
  },
};

function actionRoute(action: OperatorAction, summary: string): Route {
  return {
    method: 'POST',
    path: `${PATH}/${action}`,
    role: 'operate',
    name: `${action}Delivery`,
    summary,
    replies: { 200: ['The delivery', 'Delivery'], ...NOT_FOUND, 409: ['Its state does not allow this'] },
    async handle({ gateway, parameters: { id = '', destination = '' } }, client) {
      const result = await operate(gateway, { action, alertId: id, destination, by: client.name });
      if (result.outcome !== 'done') throw new Problem(result.outcome === 'not-found' ? 404 : 409, result.detail);
      return json(200, deliveryView(result.delivery));
    },
  };
}

export const DELIVERY_ROUTES: Route[] = [
  getDelivery,
  actionRoute('release', 'Let a held delivery go'),
  actionRoute('retry', 'Try a delivery again, now'),
  actionRoute('discard', 'Give a delivery up'),
];
