// The client and the simulator against tools that we did not write, and against FEMA's WSDL.
import { execFile, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { movedTo } from '../../../lib/cap/lifetime.ts';
import { readAlert } from '../../../lib/index.ts';
import { anAlert, sampleWith, xmlOf } from '../../support/alerts.ts';
import { corpus, dataPath, need, needData, needTool } from '../../support/outside.ts';
import { needXmllint } from '../../support/xmllint.ts';
import { EXCLUSIVE, runWithFiles, signatureTemplate, transform, xmlsecVerifies } from '../../support/xmlsec.ts';
import { scripted } from '../dm-open/scripted.ts';
import { clientOf, COG, LOGON, NEVER, PATH, simulator } from './parts.ts';

const PYTHON = '/usr/bin/python3';
const wsdlOf2019 = () => readFileSync(dataPath('schemas', 'IPAWS-OPEN.wsdl'), 'utf8');

/** The 2019 copy declares postCAP's reply as one string. FEMA's copy of 2022, and its real replies, have the list. */
const wsdlWithStatusList = () =>
  sampleWith(
    /<xsd:element name="postCAPResponseTypeDef">[^]*?<\/xsd:element>/,
    '<xsd:element name="postCAPResponseTypeDef" type="capresp:responseParameterList"/>',
    wsdlOf2019(),
  );

/** A client whose calls reach the simulator through a server that notes each request and reply. */
async function overheard() {
  const ipaws = await simulator();
  const replies: string[] = [];
  const { url, requests } = await scripted(async (response, { headers }) => {
    const { status, xml } = await ipaws.send(requests.at(-1)!.body, /(\w+)"$/.exec(String(headers.soapaction))![1]);
    replies.push(xml);
    response.writeHead(status).end(xml);
  });
  return { ipaws, client: clientOf(url), requests, replies };
}

/** An element as a document of its own, cut out by xmllint. */
function cutOut(xml: string, path: string) {
  const { stdout } = runWithFiles('xmllint', ['--nonet', '--xpath', path, 'whole.xml'], { 'whole.xml': xml });
  expect(stdout).toMatch(/^</);
  return stdout;
}

test('xmlsec1 verifies both signatures of a postCAP, and neither after a change', async (context) => {
  needTool(context, 'xmlsec1');
  needTool(context, 'xmllint');
  const { client, requests } = await overheard();
  await client.postCAP(xmlOf(anAlert({ note: 'Señal\u2028 & <más>\r\u0085🌪' })), NEVER);

  const verdicts = (request: string) => [
    xmlsecVerifies(
      request,
      COG.certificate,
      '--id-attr:Id',
      'Body',
      '--node-xpath',
      '/*/*/*/*[local-name()="Signature"]',
    ),
    xmlsecVerifies(cutOut(request, '//*[local-name()="alert"]'), COG.certificate),
  ];
  expect(verdicts(requests[0].body)).toEqual([true, true]);
  expect(verdicts(sampleWith('south', 'north', requests[0].body))).toEqual([false, false]);
});

test('every real IPAWS warning, sent anew as an Alert of ours, arrives whole and goes out', async (context) => {
  needData(context);
  const { post, posts } = await simulator();
  const alerts = corpus('cap/ipaws-archive')
    .map(({ bytes }) => movedTo(readAlert(bytes).alert!, Date.now()))
    .filter(({ msgType }) => msgType !== 'Cancel')
    .map((alert) => ({ ...alert, msgType: 'Alert' as const, references: undefined }));
  expect(alerts.length).toBeGreaterThan(10);
  for (const alert of alerts) {
    expect(await post(alert), alert.identifier).toMatchObject({ disseminated: true, hasErrors: false });
  }
  expect((await posts()).map(({ cap }) => readAlert(cap).alert)).toEqual(alerts);
});

describe("the WSDL's schemas", () => {
  beforeEach(needXmllint);

  /** Whether the logon header, and the content of the Body or of a fault's detail, are valid. */
  function fits(message: string, wsdl: string) {
    const schemas = wsdl.match(/<xsd:schema[^]*?<\/xsd:schema>/g)!;
    const imports = schemas.slice(0, -1).map((schema, index) => {
      return `<xsd:import namespace=${/targetNamespace=("[^"]+")/.exec(schema)![1]} schemaLocation="${index}.xsd"/>`;
    });
    const files = {
      ...Object.fromEntries(schemas.map((schema, index) => [`${index}.xsd`, schema])),
      'service.xsd': schemas.at(-1)!.replace('>', `>${imports.join('')}`),
    };
    const parts = [...message.matchAll(/<(svc:(?:\w+TypeDef|CAPServiceException))([^>]*>[^]*<\/\1>)/g)];
    expect(parts).toHaveLength(message.includes(':Header>') ? 2 : 1);
    return parts.every(([, name, rest]) => {
      const declaration = rest.includes('xmlns:svc') ? '' : / xmlns:svc="[^"]+"/.exec(message)![0];
      const args = ['--noout', '--nonet', '--schema', 'service.xsd', 'part.xml'];
      return runWithFiles('xmllint', args, { ...files, 'part.xml': `<${name}${declaration}${rest}` }).status === 0;
    });
  }

  test('fit our requests, and the replies and faults of the simulator', async () => {
    const { ipaws, client, requests, replies } = await overheard();
    await ipaws.set({ eventCodes: ['EVI'], geocodes: ['021000'], stringReply: true });
    await client.getAck(NEVER);
    await client.getCOGProfile(NEVER);
    await client.postCAP(xmlOf(anAlert()), NEVER);
    const messages = [...requests.map(({ body }) => body), ...replies, (await ipaws.send('<nothing/>')).xml];
    expect(messages.map((message) => fits(message, wsdlOf2019()))).toEqual(Array(7).fill(true));
    expect(fits(sampleWith('>120001<', '>x<', messages[0]), wsdlOf2019())).toBe(false);
  });

  test('fit a reply by channel, once that is declared as it was in 2022', async () => {
    const { client, replies } = await overheard();
    const cap = xmlOf(anAlert());
    expect((await client.postCAP(cap, NEVER)).outcome).toBe('accepted');
    expect((await client.postCAP(cap, NEVER)).outcome).toBe('duplicate');
    expect(replies.map((reply) => fits(reply, wsdlWithStatusList()))).toEqual([true, true]);
    expect(fits(replies[0], wsdlOf2019())).toBe(false);
  });
});

describe('zeep', () => {
  beforeEach((context) => {
    needData(context);
    needTool(context, 'xmlsec1');
    need(context, spawnSync(PYTHON, ['-c', 'import zeep']).status === 0, "Debian's python3-zeep");
  });

  async function runZeep(wsdl: string, origin: string, alert: object) {
    const keyInfo =
      '<KeyInfo><s:SecurityTokenReference><s:Reference URI="#the-token"/></s:SecurityTokenReference></KeyInfo>';
    const job = {
      url: origin + PATH,
      cogId: LOGON.cogId,
      alert,
      alertSignature: signatureTemplate(),
      bodySignature: signatureTemplate({ uris: ['#the-body'], transforms: transform(EXCLUSIVE), keyInfo }),
    };
    const files = {
      'service.wsdl': wsdl,
      'key.pem': COG.privateKey,
      'cert.pem': COG.certificate,
      'job.json': JSON.stringify(job),
    };
    const cwd = mkdtempSync(join(tmpdir(), 'capgw-zeep-'));
    onTestFinished(() => rmSync(cwd, { recursive: true }));
    for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
    const script = fileURLToPath(new URL('zeep_client.py', import.meta.url));
    return JSON.parse((await promisify(execFile)(PYTHON, [script], { cwd })).stdout);
  }

  test("talks to the simulator by FEMA's WSDL, unchanged", async () => {
    const ipaws = await simulator();
    await ipaws.set({ stringReply: true });
    const alert = anAlert();
    const read = await runZeep(wsdlOf2019(), ipaws.url, alert);
    expect(read.ack.parameterListItem).toMatchObject([{ parameterName: 'ACK', parameterValue: 'PONG' }]);
    expect(read.profile.parameterListItem[0]).toMatchObject({ parameterName: 'cogid', parameterValue: '120001' });
    expect(read.unknown.fault).toContain('not served');
    expect(read.post).toBe('Success');
    expect(await ipaws.posts()).toMatchObject([{ identifier: alert.identifier, user: 'zeep', disseminated: true }]);
  });

  test('reads a reply by channel', async () => {
    const { post } = await runZeep(wsdlWithStatusList(), (await simulator()).url, anAlert());
    const values = post.parameterListItem[1].subParaListItem.map(
      (pair: Record<string, string>) => pair.subParameterValue,
    );
    expect(values.join(' ')).toContain('EAS 500 N Ack CMAS 601 N message-not-disseminated-as-CMAS PUBLIC 800 N Ack');
  });
});
