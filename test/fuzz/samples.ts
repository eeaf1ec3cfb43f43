// Our own alerts, in each wrapper that the gateway reads.
import { SAMPLE } from '../support/alerts.ts';
import { atom, bare, embedded, entry, envelope, holding, list, soap } from '../support/feeds.ts';

export function wrappersOf(xml: string = SAMPLE): { xml: string }[] {
  const alert = bare(xml);
  const escaped = alert.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  const link = '<updated>2026-04-12T19:05:00Z</updated><link type="application/cap+xml" href="cap/1?a=1&amp;b=2"/>';
  const item = '<guid>1</guid><title>Go</title><pubDate>Sun, 12 Apr 2026 19:05:00 GMT</pubDate><link>/cap/1</link>';
  return [
    atom(holding(alert)),
    atom('<link rel="next" href="?page=2"/>', entry('1', link), entry('2', `${link}<content>${escaped}</content>`)),
    `<rss version="2.0" xml:base="/a/"><channel><item>${item}<enclosure url="1.xml" type="text/xml"/></item></channel></rss>`,
    `<rss><channel><item>${item}<description><![CDATA[${alert}]]></description></item></channel></rss>`,
    list(alert),
    envelope(embedded(alert)),
    envelope(`<contentObject><nonXMLContent><contentData>${btoa(alert)}</contentData></nonXMLContent></contentObject>`),
    soap(`<post>${escaped}</post>`),
    soap(envelope(embedded(alert))),
  ].map((each) => ({ xml: each }));
}
