// The words, in each language, with their counts.
import type { VNode } from 'preact';
import { countWords, MAX_HEADLINE, MAX_WORDS } from '../../lib/channels/nwem/limits.ts';
import { characterCount, MAX_LONG_TEXT, MAX_SHORT_TEXT } from '../../lib/channels/wea/limits.ts';
import type { Outlet } from '../api/calls.ts';
import { Badge } from '../parts/badges.tsx';
import { PickList, TextField, type Choice } from '../parts/fields.tsx';
import { Card } from '../parts/layout.tsx';
import { Notice } from '../parts/states.tsx';
import { directoriesOf } from './authority.ts';
import { LANGUAGE_NAMES, type Language, type Wording } from './draft.ts';
import type { Editing } from './use-draft.ts';

export function WordingFields(props: Editing & { outlets: readonly Outlet[]; isFollowing: boolean }): VNode {
  const { draft, change, outlets, isFollowing } = props;
  const areas = directoriesOf(outlets).flatMap(({ areas }) => areas);
  const languages = draft.languages.join(' ');
  const choices: Choice<string>[] = [
    ['en-US', 'English'],
    ['en-US es-US', 'English and Spanish'],
  ];
  if (languages === 'es-US' || areas.length === 0 || areas.some(({ state }) => state === 'PR'))
    choices.push(['es-US', 'Spanish']);
  const hasPhoneText = draft.languages.some((each) => draft.wording[each].short + draft.wording[each].long !== '');
  const rebuild = (): void => {
    const [english, spanish] = [draft.wording['en-US'], draft.wording['es-US']];
    const none = { short: '', long: '' };
    change({ wording: { 'en-US': { ...english, ...none }, 'es-US': { ...spanish, ...none } } });
  };
  return (
    <Card title="Words">
      <PickList
        label="Language"
        choices={choices}
        value={languages}
        onChange={(value) => change({ languages: value.split(' ') as Language[] })}
        hint={languages !== 'en-US' && 'HazCollect takes Spanish only for Puerto Rico. Phones need English too.'}
      />
      {draft.languages.map((language) => (
        <Words
          key={language}
          language={language}
          suffix={draft.languages.length > 1 ? ` in ${LANGUAGE_NAMES[language]}` : ''}
          wording={draft.wording[language]}
          onChange={(wording) => change({ wording: { ...draft.wording, [language]: wording } })}
        />
      ))}
      {isFollowing && hasPhoneText && (
        <Notice tone="warn">
          Phones show only the phone texts, which do not follow your changes above. Edit them too, or{' '}
          <button type="button" class="small" onClick={rebuild}>
            Build them anew
          </button>
        </Notice>
      )}
      <TextField label="Web page" value={draft.web} onChange={(web) => change({ web })} hint="Optional." />
    </Card>
  );
}

interface WordsProps {
  language: Language;
  suffix: string;
  wording: Wording;
  onChange: (wording: Wording) => void;
}

function Words({ language, suffix, wording, onChange }: WordsProps): VNode {
  const field = (name: keyof Wording, label: string, hint: VNode | string, rows?: number): VNode => (
    <TextField
      label={label + suffix}
      lang={language}
      rows={rows}
      hint={hint}
      value={wording[name]}
      onChange={(text) => onChange({ ...wording, [name]: text })}
    />
  );
  const characters = (name: keyof Wording, most: number, ifOver: string): VNode => (
    <Count count={characterCount(wording[name].trim())} most={most} unit="characters" ifOver={ifOver} />
  );
  const forPhones = (name: keyof Wording, most: number): VNode => (
    <>
      {characters(name, most, 'too long for phones')}
      {wording[name].trim() === '' && '. Left empty, it is built as the preview shows.'}
    </>
  );
  const count = countWords(wording.description) + countWords(wording.instruction);
  const words = <Count count={count} most={MAX_WORDS} unit="words, of both together" ifOver="too long for an NWEM" />;
  return (
    <>
      {field('headline', 'Headline', characters('headline', MAX_HEADLINE, 'too long for an NWEM'))}
      {field('description', 'Description', 'What is happening, and where.', 4)}
      {field('instruction', 'Instruction', words, 3)}
      {field('short', 'Short phone text', forPhones('short', MAX_SHORT_TEXT), 2)}
      {field('long', 'Long phone text', forPhones('long', MAX_LONG_TEXT), 3)}
    </>
  );
}

function Count({ count, most, unit, ifOver }: { count: number; most: number; unit: string; ifOver: string }): VNode {
  const text = `${count} of ${most} ${unit}`;
  return count > most ? <Badge tone="bad">{`${text}: ${ifOver}`}</Badge> : <>{text}</>;
}
