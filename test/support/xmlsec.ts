// xmlsec1, an implementation of XML Signature that we did not write. It may follow no reference out of the document.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Credentials } from '../../lib/cap/signature/credentials.ts';

/** Runs a command in a new folder that holds these files. */
export function runWithFiles(command: string, args: string[], files: Record<string, string | Uint8Array>) {
  const folder = mkdtempSync(join(tmpdir(), 'capgw-tool-'));
  try {
    for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
    return spawnSync(command, args, { cwd: folder, encoding: 'utf8', maxBuffer: 1 << 28 });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const LOCAL_ONLY = ['--enabled-reference-uris', 'empty,same-doc'];

export function xmlsecVerifies(xml: string | Uint8Array, certificate: string, ...flags: string[]) {
  const key = ['--enabled-key-data', 'rsa', '--pubkey-cert-pem', 'cert.pem'];
  const files = { 'cert.pem': certificate, 'signed.xml': xml };
  return runWithFiles('xmlsec1', ['--verify', ...LOCAL_ONLY, ...key, ...flags, 'signed.xml'], files).status === 0;
}

/** Fills in the first Signature of a template. */
export function xmlsecSigns(template: string, { privateKey, certificate }: Credentials, ...flags: string[]) {
  const files = { 'key.pem': privateKey, 'cert.pem': certificate, 'template.xml': template };
  const args = ['--sign', ...LOCAL_ONLY, '--privkey-pem', 'key.pem,cert.pem', ...flags, 'template.xml'];
  const { status, stdout, stderr } = runWithFiles('xmlsec1', args, files);
  if (status !== 0) throw new Error(`xmlsec1 did not sign: ${stderr}`);
  return stdout;
}

export const DSIG = 'http://www.w3.org/2000/09/xmldsig#';
export const MORE = 'http://www.w3.org/2001/04/xmldsig-more#';
export const EXCLUSIVE = 'http://www.w3.org/2001/10/xml-exc-c14n#';
export const INCLUSIVE = 'http://www.w3.org/TR/2001/REC-xml-c14n-20010315';

export const transform = (algorithm: string, inside = '') =>
  `<Transform Algorithm="${algorithm}">${inside}</Transform>`;
export const ENVELOPED = transform(`${DSIG}enveloped-signature`);

export function signatureTemplate({
  form = EXCLUSIVE,
  method = `${MORE}rsa-sha256`,
  digest = 'http://www.w3.org/2001/04/xmlenc#sha256',
  uris = [''],
  transforms = ENVELOPED + transform(EXCLUSIVE),
  keyInfo = '<KeyInfo><X509Data><X509Certificate/></X509Data></KeyInfo>',
} = {}) {
  const reference = (uri: string) =>
    `<Reference URI="${uri}"><Transforms>${transforms}</Transforms>` +
    `<DigestMethod Algorithm="${digest}"/><DigestValue/></Reference>`;
  return (
    `<Signature xmlns="${DSIG}"><SignedInfo><!-- by xmlsec1 --><CanonicalizationMethod Algorithm="${form}"/>` +
    `<SignatureMethod Algorithm="${method}"/>${uris.map(reference).join('')}</SignedInfo><SignatureValue/>${keyInfo}</Signature>`
  );
}

export const withSignature = (xml: string, signature: string) => xml.replace(/<\/(\w+:)?alert>\s*$/, `${signature}$&`);
