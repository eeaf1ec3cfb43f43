// One changed piece of a good alert for each kind of finding, with the place and the repair that it must give.
import type { Alert, Level } from '../../lib/index.ts';
import { SAMPLE, sampleWith } from '../support/alerts.ts';

export interface Case {
  name: string;
  document: string | Buffer;
  level: Level;
  code: string;
  path: string;
  line: number;
  /** For a repair that gives something other than the sample: the document that it must be read as. */
  readAs?: string;
}

export const SAMPLE_1_1 = sampleWith('cap:1.2', 'cap:1.1');
export const SAMPLE_1_0 = `<alert xmlns="http://www.incident.com/cap/1.0">
  <identifier>OLD-1</identifier>
  <sender>alerts@ema.example</sender>
  <sent>2004-04-12T14:05:00-05:00</sent>
  <status>Actual</status>
  <msgType>Alert</msgType>
  <scope>Public</scope>
  <info>
    <category>Fire</category>
    <event>Fire Warning</event>
    <urgency>Immediate</urgency>
    <severity>Severe</severity>
    <certainty>Likely</certainty>
    <eventCode>SAME=FRW</eventCode>
    <parameter>formula = a=b</parameter>
    <area><areaDesc>Example Ridge</areaDesc><geocode>SAME=021059</geocode></area>
  </info>
</alert>`;

export const set = (name: string, text: string, xml = SAMPLE) =>
  sampleWith(new RegExp(`(?<=<${name}>)[^<]*`), text.replaceAll('$', '$$$$'), xml);
export const without = (name: string, xml = SAMPLE) => sampleWith(new RegExp(`<${name}>.*</${name}>`), '', xml);
/** Adds markup on the line where an element ends. */
export const after = (name: string, markup: string, xml = SAMPLE) =>
  sampleWith(`</${name}>`, `</${name}>${markup.replaceAll('$', '$$$$')}`, xml);

export const withResource = (inner: string, xml = SAMPLE) =>
  after(
    'parameter',
    `<resource><resourceDesc>Map</resourceDesc><mimeType>image/png</mimeType>${inner}</resource>`,
    xml,
  );
export const withReferences = (list: string, msgType: Alert['msgType'] = 'Update') =>
  after('code', `<references>${list}</references>`, SAMPLE.replace('>Alert<', `>${msgType}<`));
const withCircle = (text: string) => after('polygon', `<circle>${text}</circle>`);
const swapped = '-87.13,37.78 -87.09,37.78 -87.09,37.75 -87.13,37.78';
const spanishCopy = set('language', 'es-US', /<info>.*<\/info>/s.exec(SAMPLE)![0]);

/** A star of long thin spikes, whose bounding boxes all overlap. */
const star = Array.from({ length: 4001 }, (_, index) => {
  const angle = ((index % 4000) / 4000) * 2 * Math.PI;
  const radius = index % 2 ? 10 : 0.01;
  return `${(radius * Math.sin(angle)).toFixed(9)},${(radius * Math.cos(angle)).toFixed(9)}`;
}).join(' ');

const EARLIER = 'alerts@ema.example,A-1,2026-04-12T18:00:00-00:00';
const INFO = '/alert/info[1]';
const AREA = `${INFO}/area[1]`;
const POLYGON = `${AREA}/polygon[1]`;
const RESOURCE = `${INFO}/resource[1]`;

type Row = [code: string, name: string, document: string | Buffer, path: string, line: number, readAs?: string];

// prettier-ignore
const ERRORS: Row[] = [
  ['xml.too-large', 'over 4 MiB', SAMPLE.padEnd(4 * 1024 * 1024 + 1), '/', 1],
  ['xml.too-deep', '33 levels', after('code', '<a>'.repeat(32)), '/', 11],
  ['xml.doctype', 'a DOCTYPE', sampleWith('<alert ', '<!DOCTYPE alert><alert '), '/', 3],
  ['xml.encoding', 'unlabelled Latin-1', Buffer.from(set('headline', 'Évacuez'), 'latin1'), '/', 26],
  ['xml.malformed', 'a plain ampersand', set('headline', 'Fire & smoke'), '/', 26],
  ['xml.malformed', 'an element left open', sampleWith('</headline>', ''), '/', 42],
  ['cap.not-an-alert', 'a feed', '\n<feed xmlns="http://www.w3.org/2005/Atom"/>', '/', 2],
  ['cap.namespace', 'no namespace', sampleWith(/ xmlns=".*"/, ''), '/', 3],
  ['cap.namespace', 'an element outside it', after('code', '<note xmlns="">x</note>'), '/alert/note', 11],
  ['cap.missing', 'no urgency', without('urgency'), `${INFO}/urgency`, 12],
  ['cap.missing', 'an empty identifier', set('identifier', ' '), '/alert/identifier', 4],
  ['cap.unknown-element', 'a misspelling', after('web', '<instructions>Go</instructions>'), `${INFO}/instructions`, 29],
  ['cap.repeated', 'two severities', after('severity', '<severity>Minor</severity>'), `${INFO}/severity`, 18],
  ['cap.stray-text', 'text between elements', after('web', 'Go now'), INFO, 12],
  ['cap.markup', 'HTML in a text', set('description', 'A <b>leak</b>'), `${INFO}/description`, 27],
  ['cap.value', 'an unknown urgency', set('urgency', 'Soon'), `${INFO}/urgency`, 17],
  ['cap.name', 'a comma in a sender', set('sender', 'EMA,KY'), '/alert/sender', 5],
  ['cap.time', '30 February', set('expires', '2027-02-30T10:00:00-05:00'), `${INFO}/expires`, 24],
  ['cap.time-zone', 'no zone', set('sent', '2026-04-12T14:05:00'), '/alert/sent', 6],
  ['cap.language', 'no tag', set('language', 'English (US)'), `${INFO}/language`, 13],
  ['cap.number', 'a size with units', withResource('<size>2 KB</size>'), `${RESOURCE}/size`, 33],
  ['cap.number', 'an altitude with units', after('geocode', '<altitude>9 m</altitude>'), `${AREA}/altitude`, 40],
  ['cap.ceiling', 'no altitude', after('geocode', '<ceiling>9</ceiling>'), `${AREA}/ceiling`, 40],
  ['cap.ceiling', 'too low', after('geocode', '<altitude>10</altitude><ceiling>9</ceiling>'), `${AREA}/ceiling`, 40],
  ['cap.restriction', 'Restricted to nobody', set('scope', 'Restricted'), '/alert/restriction', 3],
  ['cap.addresses', 'Private to nobody', set('scope', 'Private'), '/alert/addresses', 3],
  ['cap.reference', 'an identifier alone', withReferences('A-1'), '/alert/references', 11],
  ['cap.polygon', 'no commas', set('polygon', '37 -87 38 -87'), POLYGON, 36],
  ['cap.polygon-points', 'a line', set('polygon', '37,-87 38,-87 37,-87'), POLYGON, 36],
  ['cap.circle', 'a negative radius', withCircle('37,-87 -1'), `${AREA}/circle[1]`, 36],
  ['cap.coordinates', 'off the globe', withCircle('111,-187 1'), `${AREA}/circle[1]`, 36],
  ['cap.coordinates-swapped', 'a latitude of 111', withCircle('-111,37 1'), `${AREA}/circle[1]`, 36],
  ['cap.coordinates-swapped', 'Kentucky in Antarctica', set('polygon', swapped), POLYGON, 36],
];

// prettier-ignore
const REPAIRS: Row[] = [
  ['xml.leading-space', 'a blank first line', `\n${SAMPLE}`, '/', 1],
  ['xml.leading-space', 'two byte-order marks', Buffer.from(`\ufeff\ufeff${sampleWith(/<\?.*/, '')}`), '/', 1],
  ['xml.encoding-label', 'UTF-8 declared as UTF-16', Buffer.from(sampleWith('UTF-8', 'utf-16')), '/', 1],
  ['cap.order', 'source late', after('code', '<source>Duty desk</source>', without('source')), '/alert/source', 11],
  ['cap.repeated', 'said twice', after('scope', '<scope>Public</scope>'), '/alert/scope', 10],
  ['cap.attribute', 'an attribute', sampleWith('<info>', '<info id="1">'), INFO, 12],
  ['cap.attribute', 'a namespace that is no URI', sampleWith('<info>', '<info xmlns:x="a b">'), INFO, 12],
  ['cap.extension', 'a foreign element', after('web', '<x:seen xmlns:x="urn:example"/>'), `${INFO}/seen`, 29],
  ['cap.stray-text', 'blank CDATA', after('web', '<![CDATA[ ]]>'), INFO, 12],
  ['cap.empty', 'an empty time', sampleWith('<expires>', '<onset/><expires>'), `${INFO}/onset`, 24],
  ['cap.value-spelling', 'lower case', set('scope', 'public'), '/alert/scope', 10],
  ['cap.value-spelling', 'padding', set('status', ' Actual '), '/alert/status', 7],
  ['cap.value-version', 'Very Likely', set('certainty', 'Very Likely'), `${INFO}/certainty`, 19, set('certainty', 'Likely')],
  ['cap.value-version', 'Avoid in 1.1', set('responseType', 'Avoid', SAMPLE_1_1), `${INFO}/responseType[1]`, 16, set('responseType', 'Avoid')],
  ['cap.name-padded', 'padding', set('sender', ' alerts@ema.example '), '/alert/sender', 5],
  ['cap.time-format', 'Z', set('sent', '2026-04-12T19:05:00Z'), '/alert/sent', 6, set('sent', '2026-04-12T19:05:00-00:00')],
  ['cap.time-format', 'a fraction', set('sent', '2026-04-12T14:05:00.250-05:00'), '/alert/sent', 6],
  ['cap.time-format', 'a short offset', set('sent', '2026-04-12T14:05:00-5:00'), '/alert/sent', 6],
  ['cap.time-format', 'a space, no seconds', set('sent', '2026-04-12 14:05 -0500'), '/alert/sent', 6],
  ['cap.language-format', 'an underscore', set('language', 'en_US'), `${INFO}/language`, 13],
  ['cap.uri', 'a stray percent', set('web', 'https://ema.example/100%'), `${INFO}/web`, 29, set('web', 'https://ema.example/100%25')],
  ['cap.uri', 'past repair', set('web', 'https://ema.example:port/'), `${INFO}/web`, 29, without('web')],
  ['cap.references-format', 'spaces', withReferences(EARLIER.replaceAll(',', ' , ')), '/alert/references', 11, withReferences(EARLIER)],
  ['cap.references-format', 'Z', withReferences(EARLIER.replace('-00:00', 'Z')), '/alert/references', 11, withReferences(EARLIER)],
  ['cap.polygon-open', 'an open ring', sampleWith(' 37.78,-87.13<', '<'), POLYGON, 36],
  ['cap.shape-format', 'a space after a comma', sampleWith('37.75,-87.09', '37.75, -87.09'), POLYGON, 36],
  ['cap.shape-format', 'an exponent', withCircle('51.5,-5e-4 2'), `${AREA}/circle[1]`, 36, withCircle('51.5,-0.0005 2')],
];

// prettier-ignore
const WARNINGS: Row[] = [
  ['xml.encoding-label', 'UTF-16 declared as UTF-8', Buffer.from(`\ufeff${SAMPLE}`, 'utf16le'), '/', 1],
  ['cap.empty', 'an empty note', after('code', '<note/>'), '/alert/note', 11],
  ['cap.empty', 'an empty areaDesc', set('areaDesc', ''), `${AREA}/areaDesc`, 35],
  ['cap.note', 'a Test', set('status', 'Test'), '/alert/note', 3],
  ['cap.restriction-unused', 'Public', after('scope', '<restriction>Staff</restriction>'), '/alert/restriction', 10],
  ['cap.references-missing', 'an Update', set('msgType', 'Update'), '/alert/references', 3],
  ['cap.reference', 'in an Alert', withReferences('A-1', 'Alert'), '/alert/references', 11],
  ['cap.reference', 'in expiredReferences', sampleWith('EAS-ORG', 'expiredReferences'), INFO, 12],
  ['cap.reference-self', 'itself', withReferences('alerts@ema.example,EXAMPLE-2026-0412,2026-04-12T19:05:00-00:00'), '/alert/references', 11],
  ['cap.reference-later', 'next year', withReferences(EARLIER.replace('2026', '2027')), '/alert/references', 11],
  ['cap.expires-before-sent', 'an hour before', set('expires', '2026-04-12T13:05:00-05:00'), `${INFO}/expires`, 24],
  ['cap.expires-early', 'before onset', after('eventCode', '<onset>2026-04-13T00:00:00-05:00</onset>'), `${INFO}/expires`, 24],
  ['cap.headline-length', '161 characters', set('headline', 'x'.repeat(161)), `${INFO}/headline`, 26],
  ['cap.web', 'no scheme', set('web', 'www.ema.example'), `${INFO}/web`, 29],
  ['cap.unnamed', 'an empty geocode', after('geocode', '<geocode><valueName/><value/></geocode>'), `${AREA}/geocode[2]`, 40],
  ['cap.resource-uri', 'relative', withResource('<uri>map.png</uri>'), `${RESOURCE}/uri`, 33],
  ['cap.resource-base64', 'plain text', withResource('<derefUri>a map!</derefUri>'), `${RESOURCE}/derefUri`, 33],
  ['cap.resource-digest', 'too short', withResource('<digest>abc</digest>'), `${RESOURCE}/digest`, 33],
  ['cap.untranslated', 'English as Spanish', after('info', spanishCopy), '/alert/info[2]', 42],
  ['cap.number', 'units in 1.1', after('geocode', '<altitude>9 m</altitude>', SAMPLE_1_1), `${AREA}/altitude`, 40],
  ['cap.polygon-points', 'a line in 1.1', set('polygon', '37,-87 38,-87 37,-87', SAMPLE_1_1), POLYGON, 36],
  ['cap.polygon-crossing', 'a bow-tie', set('polygon', '37,-87 38,-86 38,-87 37,-86 37,-87'), POLYGON, 36],
  ['cap.polygon-intricate', 'a star', set('polygon', star), POLYGON, 36],
  ['cap.coordinates-swapped', 'Antarctica', sampleWith(/<geocode>.*<\/geocode>/s, '', set('polygon', swapped)), POLYGON, 36],
  ['cap.password', 'CAP 1.0', after('msgType', '<password>x</password>', SAMPLE_1_0), '/alert/password', 6],
  ['cap.upgrade', 'no scope', without('scope', SAMPLE_1_0), '/alert/scope', 1],
  ['cap.upgrade', 'no category', without('category', SAMPLE_1_0), `${INFO}/category`, 8],
  ['cap.upgrade', 'Very Likely', set('certainty', 'Very Likely', SAMPLE_1_0), `${INFO}/certainty`, 13],
  ['same.event-mismatch', 'a storm coded SPW', set('value', 'SPW', set('event', 'Severe Thunderstorm Warning')), `${INFO}/event`, 15],
  ['same.location-unknown', 'no such county', sampleWith('021059', '021998'), `${AREA}/geocode[1]`, 37],
  ['same.location-format', 'five digits', sampleWith('021059', '21059'), `${AREA}/geocode[1]`, 37],
];

const at = (level: Level, rows: Row[]): Case[] =>
  rows.map(([code, name, document, path, line, readAs]) => ({ name, document, level, code, path, line, readAs }));

export const CASES = [...at('error', ERRORS), ...at('repairable', REPAIRS), ...at('warning', WARNINGS)];
