import { characterCount, MAX_LONG_TEXT, MAX_SHORT_TEXT } from '../../lib/channels/wea/limits.ts';
import { LANGUAGE_NAMES, type Draft } from './draft.ts';
import { areaOf, type Setting } from './to-alert.ts';

export interface Gap {
  todo: string;
  /** There is no alert to preview without it. */
  stopsPreview: boolean;
}

/** What has to be done before the draft can be sent. The gateway's own findings come on top of these. */
export function gapsIn(draft: Draft, { follows }: Setting): Gap[] {
  if (follows?.msgType === 'Cancel') return [];
  const { geocode, polygon, circle } = areaOf(draft);
  const gap = (isOpen: boolean, todo: string, stopsPreview = false): Gap[] => (isOpen ? [{ todo, stopsPreview }] : []);
  return [
    ...gap(draft.sender.trim() === '', 'Give the sender', true),
    ...gap(draft.agency.trim() === '', 'Name the agency'),
    ...gap(draft.event === '' && !follows?.earlier.info.length, 'Choose an event', true),
    ...gap(geocode.length + polygon.length + circle.length === 0, 'Choose at least one county', true),
    ...draft.languages.flatMap((language) => {
      const { headline, description, short, long } = draft.wording[language];
      const which = draft.languages.length > 1 ? `the ${LANGUAGE_NAMES[language]}` : 'the';
      return [
        ...gap(headline.trim() === '', `Write ${which} headline`),
        ...gap(description.trim() === '', `Write ${which} description`),
        ...gap(characterCount(short.trim()) > MAX_SHORT_TEXT, `Shorten ${which} short phone text`),
        ...gap(characterCount(long.trim()) > MAX_LONG_TEXT, `Shorten ${which} long phone text`),
      ];
    }),
  ];
}
