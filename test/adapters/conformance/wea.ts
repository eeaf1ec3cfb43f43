// A cell broadcast centre is reached by the webhook's signed POST.
export { start } from './webhook.ts';
