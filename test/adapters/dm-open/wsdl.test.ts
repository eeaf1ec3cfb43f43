import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { rebuildAlert } from '../../../lib/adapters/dm-open/rebuild.ts';
import { nwemWsdl } from '../../../lib/adapters/dm-open/wsdl.ts';
import { childrenOf, Envelope } from '../../../lib/adapters/soap/envelope.ts';
import { NAMESPACES } from '../../../lib/cap/schema.ts';
import { writeAlert } from '../../../lib/index.ts';
import { anAlert, sampleWith } from '../../support/alerts.ts';
import { envelope, failure, NEVER, returning, scripted, sending } from './scripted.ts';

const COGS = [
  { id: 1000, name: 'A & B' },
  { id: 2, name: '' },
];
const ALERT = anAlert({
  note: '<![CDATA[x]]>',
  info: [{ description: 'a & b < c ]]> é 🔥\r\n"d"' }, { language: 'es-US' }],
});

/** Our types, with postNWEM and ping in the wrapped document/literal style. */
function documentWsdl(cogsElement: string) {
  const wrappers = `<xsd:schema targetNamespace="urn:example:nwem" elementFormDefault="qualified">
    <xsd:element name="ping"><xsd:complexType/></xsd:element>
    <xsd:element name="pingResponse"><xsd:complexType/></xsd:element>
    <xsd:element name="postNWEMResponse"><xsd:complexType/></xsd:element>
    <xsd:element name="postNWEM"><xsd:complexType><xsd:sequence>
      <xsd:element name="in0" type="cap:Alert"/><xsd:element name="in1" type="xsd:string"/>${cogsElement}
    </xsd:sequence></xsd:complexType></xsd:element>
    <xsd:complexType name="Cogs"><xsd:sequence>
      <xsd:element name="cog" type="beans:SimpleCOG" maxOccurs="unbounded"/>
    </xsd:sequence></xsd:complexType>
  </xsd:schema>`;
  return nwemWsdl()
    .replace('<wsdl:definitions', '$& xmlns:doc="urn:example:nwem"')
    .replace(`<xsd:schema targetNamespace="${NAMESPACES['1.1']}"`, '$& elementFormDefault="qualified"')
    .replace('</wsdl:types>', `${wrappers}$&`)
    .replace(
      /(<wsdl:message name="(ping|postNWEM)(?:Request|(Response))">)[^]*?(?=<\/wsdl:message>)/g,
      '$1<wsdl:part name="parameters" element="doc:$2$3"/>',
    )
    .replace('style="rpc"', 'style="document"')
    .replace(/use="encoded"[^/]*\/\/[^>]*/g, 'use="literal"/');
}

async function posted(wsdl?: string) {
  const { client, requests } = await scripted(sending(envelope('<postNWEMResponse/>')), { wsdl });
  await client.postNWEM(ALERT, 'CDT', COGS, NEVER);
  const call = new Envelope(Buffer.from(requests[0].body), undefined);
  const parameters = childrenOf(call.content);
  expect(rebuildAlert(call, parameters[0])?.xml).toBe(writeAlert(ALERT, '1.1').xml);
  return { ...requests[0], call, parameters, names: parameters.map(({ name }) => name) };
}

test('a post is rpc/encoded, with the whole alert as CAP 1.1', async () => {
  const { call, names, headers, body } = await posted();
  expect(call.content).toMatchObject({ name: 'postNWEM', namespace: 'http://dmi-services.org' });
  expect(names).toEqual(['alert', 'timeZone', 'cogs']);
  expect(headers).toMatchObject({ soapaction: '""', 'content-type': 'text/xml; charset=utf-8' });
  expect(body).toContain('encodingStyle="http://schemas.xmlsoap.org/soap/encoding/"');
  expect(body).toContain('arrayType="beans:SimpleCOG[2]"');
});

describe('a replacement WSDL', () => {
  test('decides the names of parameters and the SOAPAction, but not the address', async () => {
    const other = await scripted(sending(''));
    const wsdl = nwemWsdl(other.url)
      .replace(/(?<=part name=")(alert|timeZone|cogs)/g, 'the_$1')
      .replaceAll('soapAction=""', 'soapAction="urn:example:action"');
    const { names, headers } = await posted(wsdl);
    expect(names).toEqual(['the_alert', 'the_timeZone', 'the_cogs']);
    expect(headers.soapaction).toBe('"urn:example:action"');
    expect(other.requests).toEqual([]);
  });

  test('may be document/literal, with a parameter that repeats', async () => {
    const wsdl = documentWsdl('<xsd:element name="in2" type="beans:SimpleCOG" maxOccurs="unbounded"/>');
    const { call, names, parameters, body } = await posted(wsdl);
    expect(call.content.namespace).toBe('urn:example:nwem');
    expect(names).toEqual(['in0', 'in1', 'in2', 'in2']);
    expect(childrenOf(parameters[0])[0].namespace).toBe(NAMESPACES['1.1']);
    expect(body).not.toContain('encodingStyle');

    const { client } = await scripted(sending(returning('ping', 'pong')), { wsdl });
    expect(await client.ping(NEVER)).toBe('pong');
  });

  test('may be document/literal, with a list type', async () => {
    const { parameters } = await posted(documentWsdl('<xsd:element name="in2" type="doc:Cogs"/>'));
    expect(childrenOf(parameters[2]).map(({ name }) => name)).toEqual(['cog', 'cog']);
  });

  test('may import nothing', async () => {
    const other = await scripted(sending(''));
    const wsdl = sampleWith('<xsd:import ', `$&schemaLocation="${other.url}/cap.xsd" `, nwemWsdl());
    const { client } = await scripted(sending(''), { wsdl });
    await expect(client.ping(NEVER)).rejects.toMatchObject(failure('unreachable', 'never fetched'));
    expect(other.requests).toEqual([]);
  });

  test.each([
    ['is a path', 'nwem.wsdl', 'not well-formed'],
    ['is another document', '<html/>', 'not definitions'],
    ['lacks the method', nwemWsdl().replaceAll('postNWEM', 'post'), 'no operation postNWEM'],
    ['lacks a parameter', nwemWsdl().replace(/<wsdl:part name="cogs".*/, ''), '2 parameters'],
  ])('that %s sends nothing', async (_, wsdl, words) => {
    const { client, requests } = await scripted(sending(''), { wsdl });
    await expect(client.postNWEM(ALERT, 'CDT', [], NEVER)).rejects.toMatchObject(failure('unreachable', words));
    expect(requests).toEqual([]);
  });
});

test('soap is not loaded by importing the client', () => {
  const script = `
    import { createRequire } from 'node:module';
    const isLoaded = () => Object.keys(createRequire(import.meta.url).cache).some((path) => path.endsWith('soap.js'));
    await import('${new URL('../../../lib/adapters/dm-open/client.ts', import.meta.url)}');
    const before = isLoaded();
    await import('soap');
    console.log(JSON.stringify([before, isLoaded()]));`;
  const output = execFileSync(process.execPath, ['--import', 'tsx', '--input-type=module', '-e', script]);
  expect(JSON.parse(output.toString())).toEqual([false, true]);
});
