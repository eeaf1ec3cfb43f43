// The two texts of one language: the sender's own, or else built from event, area, time, action and sender.
import { quote, type Change } from '../../cap/finding.ts';
import type { Info } from '../../cap/model.ts';
import { parameterValues, sameEventCodes } from '../../cap/named-values.ts';
import { change } from '../outcome.ts';
import { TEST_EVENTS } from '../same/events.ts';
import { bannedCharacters, foreignCharacters, nameCharacters, toGsm } from './alphabet.ts';
import type { WeaLanguage } from './language.ts';
import { MAX_LONG_TEXT, MAX_SHORT_TEXT } from './limits.ts';
import { periodOf, type Clock } from './period.ts';
import { actionOf, WORDING } from './wording.ts';

export interface WeaText {
  language: WeaLanguage;
  /** At most 90 characters of GSM-7. */
  short: string;
  /** At most 360. */
  long: string;
}

const CUT = '...';
/** Fewer characters than this, before a cut, say nothing. */
const SHORTEST_STUMP = 20;
/** So that names leave most of the long text to the instruction. */
const MAX_AREA = 80;
const MAX_SENDER = 60;

/** A sender's own texts must be within their limits already. */
export function textsOf(info: Info, language: WeaLanguage, clock: Clock): { text: WeaText; changes: Change[] } {
  const changes: Change[] = [];
  const writer = new Writer(info, language, clock, changes);
  const ownShort = writer.own('CMAMtext', MAX_SHORT_TEXT);
  const ownLong = writer.own('CMAMlongtext', MAX_LONG_TEXT);

  // Newer phones show only the long text, so one built beside the sender's short text would hide the sender's words.
  const long = ownLong ?? ownShort ?? writer.long();
  const short = ownShort ?? (ownLong !== undefined && ownLong.length <= MAX_SHORT_TEXT ? ownLong : writer.short());
  const recordSource = (name: string, text: string, other: string | undefined): void => {
    changes.push(
      text === other
        ? change(
            'wea.text-copied',
            `there is no usable ${name} in ${language}, so the sender's other text stands for it`,
          )
        : change(
            'wea.text-built',
            `there is no usable ${name} in ${language}, so one is built: ${JSON.stringify(text)}`,
          ),
    );
  };
  if (ownShort === undefined) recordSource('CMAMtext', short, ownLong);
  if (ownLong === undefined) recordSource('CMAMlongtext', long, ownShort);
  return { text: { language, short, long }, changes };
}

const sentence = (text: string): string => (text === '' || /[.!?]["')]?$/.test(text) ? text : `${text}.`);
const joined = (...pieces: string[]): string => pieces.filter(Boolean).join(' ');

class Writer {
  private readonly info: Info;
  private readonly language: WeaLanguage;
  private readonly clock: Clock;
  private readonly changes: Change[];

  constructor(info: Info, language: WeaLanguage, clock: Clock, changes: Change[]) {
    this.info = info;
    this.language = language;
    this.clock = clock;
    this.changes = changes;
  }

  /** Nothing where the sender wrote none, or none that has a letter or a digit which a phone can show. */
  own(name: string, room: number): string | undefined {
    const [given = ''] = parameterValues(this.info, name);
    const text = this.spelt(name, given);
    const kept = this.fitted(name, text.length > room ? toGsm(given.replaceAll('…', '.')) : text, room);
    return /[\p{L}\d]/u.test(kept) ? kept : undefined;
  }

  /** The action is never given up. The area's name goes first, since a phone that gets the text is in the area. */
  short(): string {
    const [area, sender] = [this.area(), this.sender()];
    const choices = [
      joined(this.lead(area), sender),
      joined(this.lead(''), sender),
      this.lead(area),
      this.lead(''),
      this.lead('', false),
    ];
    const fitting = choices.find(({ length }) => length <= MAX_SHORT_TEXT);
    if (fitting !== undefined) return fitting;
    const action = this.action();
    return joined(this.fitted('event', sentence(this.event()), MAX_SHORT_TEXT - action.length - 1), action);
  }

  long(): string {
    const [area, sender] = [this.area(), this.fitted('senderName', this.sender(), MAX_SENDER)];
    const lead = this.lead(area.length <= MAX_AREA ? area : '');
    const roomBeside = (text: string): number => MAX_LONG_TEXT - joined(lead, text, sender).length - 1;
    const instruction = this.fitted('instruction', this.prose('instruction'), roomBeside(''));
    const name = this.info.description === undefined ? 'headline' : 'description';
    const description = this.fitted(name, this.prose(name), roomBeside(instruction));
    return joined(lead, description, instruction, sender);
  }

  private lead(area: string, withPeriod = true): string {
    const wording = WORDING[this.language];
    const period = withPeriod ? periodOf(this.info, this.clock, wording) : '';
    const what = sentence(joined(this.event(), area === '' ? wording.here : '', period));
    return joined(what, area && sentence(`${wording.area}: ${area}`), this.action());
  }

  private isTest(): boolean {
    return sameEventCodes(this.info).some((code) => TEST_EVENTS.includes(code));
  }

  /** By the code, as on every channel. The sender's name for it serves only for a code that has none here. */
  private event(): string {
    const { events, test } = WORDING[this.language];
    const known = events.get(sameEventCodes(this.info)[0] ?? '');
    const name = known === undefined ? this.fitted('event', this.line('event', this.info.event), MAX_AREA) : known;
    return toGsm(this.isTest() ? `${test}: ${name}` : name);
  }

  private action(): string {
    const wording = WORDING[this.language];
    return sentence(toGsm(this.isTest() ? wording.noAction : actionOf(this.info, wording)));
  }

  private area(): string {
    return this.line('areaDesc', [...new Set(this.info.area.map(({ areaDesc }) => areaDesc))].join('; '));
  }

  private sender(): string {
    const name = this.line('senderName', this.info.senderName);
    return name && `-${name}`;
  }

  private prose(name: 'headline' | 'description' | 'instruction'): string {
    return sentence(this.line(name, this.info[name]));
  }

  private line(name: string, text = ''): string {
    // A lone space is not matched, since replacing each one of a long text takes much memory.
    return this.spelt(name, text.replace(/\s{2,}|[^\S ]/g, ' '));
  }

  private spelt(name: string, text: string): string {
    const replaced = [...bannedCharacters(text), ...foreignCharacters(text)];
    const message = `${name} in ${this.language} is put into GSM-7, without ${nameCharacters(replaced)}`;
    if (replaced.length > 0) this.changes.push(change('wea.characters-replaced', message));
    return toGsm(text);
  }

  /** Keeps whole sentences where it can, since half of one may say the opposite; else whole words. */
  private fitted(name: string, text: string, room: number): string {
    if (text.length <= room) return text;
    const start = text.slice(0, Math.max(room - CUT.length + 1, 0));
    const sentences = /^.*[a-z\d]{3}(?=\. [A-Z¡¿])/s.exec(start)?.[0] ?? '';
    const words = start.slice(0, Math.max(start.lastIndexOf(' '), 0));
    const kept = sentences.length >= room / 2 ? sentences : words.length >= SHORTEST_STUMP ? words : '';
    const lost = quote(text.slice(kept.length).replace(/^\.? /, ''));
    this.changes.push(change('wea.text-cut', `${name} in ${this.language} does not fit, and loses ${lost}`));
    return kept && kept + CUT;
  }
}
