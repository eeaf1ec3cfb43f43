import fc from 'fast-check';
import { expect, test } from 'vitest';
import { unwrap } from '../../lib/cap/wrapper/unwrap.ts';
import { readAlert, verifyAlert } from '../../lib/index.ts';
import { makeCogCredentials } from '../../local/self-signed.ts';
import { anAlert, xmlOf } from '../support/alerts.ts';
import { atom, bare, embedded, entry, envelope, holding, list, soap } from '../support/feeds.ts';
import { needTool } from '../support/outside.ts';
import {
  ENVELOPED,
  EXCLUSIVE,
  INCLUSIVE,
  signatureTemplate,
  transform,
  withSignature,
  xmlsecSigns,
  xmlsecVerifies,
} from '../support/xmlsec.ts';

const CAP = 'urn:oasis:names:tc:emergency:cap:1.2';
const prefixed = (xml: string) => xml.replace(/<(\/?)(?=\w)/g, '<$1cap:').replace('xmlns=', 'xmlns:cap=');
const cutFrom = (wrapper: string) => unwrap(Buffer.from(wrapper))!.alerts.map(({ bytes }) => bytes);

test.for([EXCLUSIVE, INCLUSIVE])(
  'a signature in the form %s outlives a move of its namespace',
  async (form, context) => {
    needTool(context, 'xmlsec1');
    const credentials = await makeCogCredentials(1);
    const template = signatureTemplate({ form, transforms: ENVELOPED + transform(form) });
    const signed = bare(String(xmlsecSigns(withSignature(prefixed(xmlOf(anAlert())), template), credentials)));
    const declaration = ` xmlns:cap="${CAP}"`;
    const [cut] = cutFrom(
      atom(holding(signed.replace(declaration, ''))).replace('<feed', `<feed xmlns:x="urn:x"${declaration}`),
    );
    expect(cut.toString()).toBe(signed);
    expect((await verifyAlert(cut, { at: Date.now(), trust: [credentials.certificate] })).status).toBe('trusted');
    expect(xmlsecVerifies(cut, credentials.certificate)).toBe(true);
  },
);

test('an alert takes the default namespace of its list', () => {
  const alert = bare(anAlert());
  expect(cutFrom(`<alerts xmlns="${CAP}">${alert.replace(` xmlns="${CAP}"`, '')}</alerts>`).map(String)).toEqual([
    alert,
  ]);
});

test('an alert that lacks its end tag does not hide the next', () => {
  const cut = cutFrom(list(bare(anAlert()).replace('</alert>', ''), anAlert()));
  expect(cut.map((bytes) => readAlert(bytes).usable)).toEqual([false, true]);
});

const escaped = (xml: string) => xml.replaceAll('&', '&amp;').replaceAll('<', '&lt;');

test('an escaped alert keeps its letters, though a stray byte is elsewhere in the feed', () => {
  const alert = bare(anAlert()).replace('Go south', 'Go to Pūpūkea or Lāʻie');
  const content = escaped(alert).replaceAll('ū', '&#363;');
  const [before, after] = atom('<title>\xff</title>', entry('a', '<content>|</content>')).split('|');
  const bytes = Buffer.concat([Buffer.from(before, 'latin1'), Buffer.from(content + after)]);
  expect(unwrap(bytes)!.alerts.map((each) => each.bytes.toString())).toEqual([alert]);
});

test('base64 is read with its character references', () => {
  const alert = bare(anAlert()).replace('Go south', 'Go ~~~~~~ south');
  const data = Buffer.from(alert).toString('base64').replaceAll('+', '&#x2B;');
  expect(data).toContain('&#x2B;');
  const object = `<contentObject><nonXMLContent><contentData>${data}&#13;</contentData></nonXMLContent></contentObject>`;
  expect(cutFrom(envelope(object)).map(String)).toEqual([alert]);
});

const DECOYS = ['', '<!-- </alert><alert> -->', '<?note <alert> ?>', '<![CDATA[</alert> é 🌀]]>', '\r\n', '\r'];
const wrappers = fc
  .record({
    parts: fc.array(fc.tuple(fc.constantFrom(...DECOYS), fc.boolean()), { minLength: 1, maxLength: 4 }),
    wrap: fc.constantFrom(
      (alerts: string[]) => list(...alerts),
      (alerts: string[]) => atom(...alerts.map(holding)),
      (alerts: string[]) => envelope(...alerts.map(embedded)),
      (alerts: string[]) => soap(`<a b="/>" c='">'>${alerts.join('')}</a>`),
    ),
  })
  .map(({ parts, wrap }) => {
    const alerts = parts.map(([decoy, hasPrefix]) =>
      (hasPrefix ? prefixed(bare(anAlert())) : bare(anAlert())).replace('Go south', `Go ${decoy} south`),
    );
    return { alerts, text: wrap(alerts) };
  });

test('alerts come out as they went in, each with its line', () => {
  const property = fc.property(wrappers, ({ alerts, text }) => {
    const contents = unwrap(Buffer.from(text))!;
    expect(contents.faults).toEqual([]);
    expect(contents.alerts.map(({ bytes, placement }) => [bytes.toString(), placement.at?.line])).toEqual(
      alerts.map((alert) => [alert, text.slice(0, text.indexOf(alert)).split(/\r\n?|\n/).length]),
    );
  });
  fc.assert(property, { seed: 412, numRuns: 100 });
});

test('a wrapper that has lost a stretch gives all its alerts, or an error', () => {
  const property = fc.property(
    wrappers,
    fc.nat(),
    fc.integer({ min: 1, max: 30 }),
    ({ alerts, text }, place, length) => {
      const at = place % text.length;
      const damaged = text.slice(0, at) + text.slice(at + length);
      const contents = unwrap(Buffer.from(damaged));
      if (!contents) return void expect(readAlert(damaged).usable).toBe(false);
      const isTold = contents.faults.length > 0 || contents.alerts.some(({ bytes }) => !readAlert(bytes).usable);
      expect(isTold || contents.alerts.length === alerts.length).toBe(true);
    },
  );
  fc.assert(property, { seed: 412, numRuns: 300 });
});
