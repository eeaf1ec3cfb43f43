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
import { contentsOf, type Contents } from '../cap/payload.ts';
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
  type: string;
  title: string;
  /** For where no destination gives a payload: a Test, or a channel that is reached only through IPAWS. */
  render: (alert: Alert) => Contents & { reason?: string; changes: Change[] };
}

const CHANNELS: Channel[] = [
  { type: 'wea', title: 'Phones (WEA)', render: (alert) => renderWea({ ...alert, status: 'Actual' }) },
  { type: 'eas', title: 'Radio and TV (EAS)', render: (alert) => renderEas({ ...alert, status: 'Actual' }) },
  {
    type: 'hazcollect',
    title: 'Weather radio (NWEM)',
    render(alert) {
      const { text, ...rest } = renderNwem(alert);
      return { ...rest, nwem: text };
    },
  },
];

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
          <ChannelPreview key={channel.type} channel={channel} plan={plan} />
        ))}
        {plan.legs
          .filter(({ type }) => CHANNELS.every((channel) => channel.type !== type))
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

function ChannelPreview({
  channel: { type, title, render },
  plan: { legs, alert },
}: {
  channel: Channel;
  plan: Plan;
}): VNode {
  const own = legs.filter((leg) => leg.type === type);
  const isShown = alert.msgType === 'Cancel' || own.some(({ payload }) => payload !== undefined);
  const sample = isShown ? undefined : render(alert);
  return (
    <li>
      <h3>{title}</h3>
      {own.map((leg) => (
        <LegPreview key={leg.destination} leg={leg} />
      ))}
      {own.length === 0 && <p class="hint">No destination of this kind is configured. IPAWS may carry it.</p>}
      {sample?.reason !== undefined && own.length === 0 && <p class="hint">{sentence(sample.reason)}</p>}
      {sample && sample.reason === undefined && (
        <>
          {alert.status !== 'Actual' && type !== 'hazcollect' && <p class="hint">If it were Actual, it would read:</p>}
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
      <Rendering contents={contentsOf(leg.payload)} />
      {leg.changes.length > 0 && (
        <Fold title={`${counted(leg.changes.length, 'change')} for ${leg.destination}`}>
          <Changes changes={leg.changes} />
        </Fold>
      )}
    </>
  );
}
