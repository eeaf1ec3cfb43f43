// The draft as each channel would give it, kept up with the typing.
import type { VNode } from 'preact';
import type { Change } from '../../lib/cap/finding.ts';
import type { Alert } from '../../lib/cap/model.ts';
import { writeAlert } from '../../lib/cap/write.ts';
import { renderEas } from '../../lib/channels/eas/render.ts';
import { renderNwem } from '../../lib/channels/nwem/render.ts';
import { renderWea } from '../../lib/channels/wea/render.ts';
import type { Outlet } from '../api/calls.ts';
import { now } from '../api/clock.ts';
import { useLoaded } from '../api/polling.ts';
import type { Capabilities } from '../api/shapes.ts';
import type { Contents } from '../cap/payload.ts';
import { Changes, Findings } from '../parts/findings.tsx';
import { Card, Fold } from '../parts/layout.tsx';
import { Listing } from '../parts/listing.tsx';
import { Rendering } from '../parts/rendering.tsx';
import { Empty, Loading } from '../parts/states.tsx';
import { counted, sentence } from '../parts/wording.ts';
import type { Draft } from './draft.ts';
import type { Gap } from './gaps.ts';
import { LegBadge, Losses, Refusal } from './legs.tsx';
import { planFor, type Leg, type Plan } from './plan.ts';
import { toAlert, type Setting } from './to-alert.ts';

interface Channel {
  name: Capabilities['channels'][number];
  title: string;
  /** It carries only Actual messages, so any other draft is shown as if it were Actual. */
  onlyActual: boolean;
  /** For where no destination gives a payload: a Test, or a channel that is reached only through IPAWS. */
  render: (alert: Alert) => Contents & { reason?: string; changes: Change[] };
}

const CHANNELS: Channel[] = [
  { name: 'WEA', title: 'Phones (WEA)', onlyActual: true, render: (alert) => renderWea(alert) },
  { name: 'EAS', title: 'Radio and TV (EAS)', onlyActual: true, render: (alert) => renderEas(alert) },
  {
    name: 'NWEM',
    title: 'Weather radio (NWEM)',
    onlyActual: false,
    render(alert) {
      const { text, ...rest } = renderNwem(alert);
      return { ...rest, nwem: text };
    },
  },
];

/** The leg's payload is in this channel's own form. */
const isShownAs = ({ name }: Channel, leg: Leg): boolean => leg.capabilities?.payloadView.form === name;

interface PreviewsProps {
  draft: Draft;
  setting: Setting;
  outlets: readonly Outlet[];
}

export function Previews({ gaps, ...props }: PreviewsProps & { gaps: readonly Gap[] }): VNode {
  const needed = gaps.filter(({ stopsPreview }) => stopsPreview).map(({ todo }) => todo.toLowerCase());
  return (
    <Card title="Preview" kind="previews">
      {needed.length > 0 ? (
        <Empty>To see what the public would get, {new Intl.ListFormat('en').format(needed)}.</Empty>
      ) : (
        <Live {...props} />
      )}
    </Card>
  );
}

function Live({ draft, setting, outlets }: PreviewsProps): VNode {
  const load = async (): Promise<Plan> => planFor(toAlert(draft, setting, now()), outlets, now());
  const { value: plan, failure, isCurrent, reload } = useLoaded(JSON.stringify(draft), load, { delay: 300 });
  if (failure) return <Refusal failure={failure} onRetry={reload} />;
  if (!plan) return <Loading what="the preview" />;
  return (
    <div aria-busy={!isCurrent}>
      <Findings findings={plan.findings} />
      <ul class="rows">
        {CHANNELS.map((channel) => (
          <ChannelPreview key={channel.name} channel={channel} plan={plan} />
        ))}
        {plan.legs
          .filter((leg) => !CHANNELS.some((channel) => isShownAs(channel, leg)))
          .map((leg) => (
            <li key={leg.destination}>
              <LegPreview leg={leg} />
            </li>
          ))}
      </ul>
      <Fold title="The alert as CAP">
        <Listing text={writeAlert(plan.alert).xml} findings={plan.findings} />
      </Fold>
    </div>
  );
}

function ChannelPreview({ channel, plan: { legs, alert } }: { channel: Channel; plan: Plan }): VNode {
  const { name, title, onlyActual, render } = channel;
  const own = legs.filter((leg) => isShownAs(channel, leg));
  const carriers = legs.filter((leg) => leg.capabilities?.channels.includes(name)).map((leg) => leg.destination);
  const isShown = alert.msgType === 'Cancel' || own.some(({ payload }) => payload !== undefined);
  const sample = isShown ? undefined : render(onlyActual ? { ...alert, status: 'Actual' } : alert);
  return (
    <li>
      <h3>{title}</h3>
      {own.map((leg) => (
        <LegPreview key={leg.destination} leg={leg} />
      ))}
      {own.length === 0 && (
        <p class="hint">
          {carriers.length > 0
            ? `Only ${carriers.join(' or ')} may carry it on this channel.`
            : 'No destination carries this channel.'}
        </p>
      )}
      {sample?.reason !== undefined && own.length === 0 && <p class="hint">{sentence(sample.reason)}</p>}
      {sample && sample.reason === undefined && (
        <>
          {alert.status !== 'Actual' && onlyActual && <p class="hint">If it were Actual, it would read:</p>}
          <Rendering contents={sample} />
        </>
      )}
    </li>
  );
}

function LegPreview({ leg }: { leg: Leg }): VNode {
  return (
    <>
      <p>
        <LegBadge leg={leg} /> <span class="hint">{leg.reason && sentence(leg.reason)}</span>
      </p>
      <Losses leg={leg} />
      <Rendering contents={leg.contents} />
      {leg.changes.length > 0 && (
        <Fold title={`${counted(leg.changes.length, 'change')} for ${leg.destination}`}>
          <Changes changes={leg.changes} />
        </Fold>
      )}
    </>
  );
}
