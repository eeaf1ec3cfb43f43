// What an alert says, in each of its languages.
import type { VNode } from 'preact';
import type { Alert, Info } from '../../lib/cap/model.ts';
import { languageOf, primaryLanguage, sameEventCodes } from '../../lib/cap/named-values.ts';
import { Card, Facts, Fold } from '../parts/layout.tsx';
import { Time } from '../parts/time.tsx';
import { WebLink } from '../parts/web-link.tsx';
import { counted } from '../parts/wording.ts';

const LANGUAGES = new Intl.DisplayNames('en', { type: 'language' });

function languageName(tag: string): string {
  const primary = primaryLanguage(tag);
  return (/^[a-z]{2,3}$/.test(primary) ? LANGUAGES.of(primary) : undefined) ?? tag;
}

export function Texts({ alert: { info, note, msgType } }: { alert: Alert }): VNode {
  return (
    <Card title="Message">
      {note !== undefined && <p class="prose">{note}</p>}
      {info.length === 0 && <p class="quiet">This {msgType} has no warning text. It acts on the earlier messages.</p>}
      <ul class="rows">
        {info.map((each) => (
          <Text info={each} />
        ))}
      </ul>
    </Card>
  );
}

function Text({ info }: { info: Info }): VNode {
  const { headline, description, instruction, onset, expires, web, parameter, resource } = info;
  const lang = primaryLanguage(languageOf(info));
  const resources = resource.map(({ resourceDesc, uri }) => (
    <p>
      {resourceDesc} {uri !== undefined && <WebLink url={uri} />}
    </p>
  ));
  return (
    <li class="text">
      <span class="tag">{languageName(languageOf(info))}</span>
      <h3 lang={lang}>{headline ?? info.event}</h3>
      <p class="prose" lang={lang}>
        {description}
      </p>
      {instruction !== undefined && (
        <p class="prose instruction" lang={lang}>
          {instruction}
        </p>
      )}
      <Facts
        rows={[
          ['Event', [info.event, ...sameEventCodes(info)].join(' · ')],
          ['Gravity', `${info.severity} severity, ${info.urgency} urgency, ${info.certainty} certainty`],
          ['Response', info.responseType.join(', ')],
          ['Begins', onset && <Time at={onset} />],
          ['Expires', expires && <Time at={expires} />],
          ['Issued by', info.senderName],
          ['Audience', info.audience],
          ['Contact', info.contact],
          ['Link', web && <WebLink url={web} />],
          ['Attached', resources.length > 0 && resources],
        ]}
      />
      {parameter.length > 0 && (
        <Fold title={counted(parameter.length, 'parameter')}>
          <Facts rows={parameter.map(({ valueName, value }) => [valueName, value || '(empty)'])} />
        </Fold>
      )}
    </li>
  );
}
