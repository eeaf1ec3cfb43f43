"""Talks to the simulator as another vendor would: zeep writes and reads by the WSDL, and xmlsec1 signs.

Run in a folder that holds service.wsdl, key.pem, cert.pem and job.json. Prints what zeep read, as JSON.
"""
import copy
import json
import re
import subprocess
from pathlib import Path

import zeep
from lxml import etree

WSS = 'http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-'
SECURITY = WSS + 'wssecurity-secext-1.0.xsd'
UTILITY = WSS + 'wssecurity-utility-1.0.xsd'
X509 = WSS + 'x509-token-profile-1.0#X509v3'
CAP = '{urn:oasis:names:tc:emergency:cap:1.2}'
job = json.loads(Path('job.json').read_text())


def signed(element, *flags):
    Path('template.xml').write_bytes(etree.tostring(element))
    command = ['xmlsec1', '--sign', '--enabled-reference-uris', 'empty,same-doc', '--privkey-pem', 'key.pem,cert.pem']
    return etree.fromstring(subprocess.run([*command, *flags, 'template.xml'], check=True, capture_output=True).stdout)


class Signing:
    def apply(self, envelope, headers):
        header, body = envelope
        for alert in body.findall(f'*/{CAP}alert'):
            alone = copy.deepcopy(alert)
            alone.append(etree.fromstring(job['alertSignature']))
            alert.getparent().replace(alert, signed(alone))
        body.set(f'{{{UTILITY}}}Id', 'the-body')
        token = re.sub('-----[A-Z ]+-----', '', Path('cert.pem').read_text())
        header.append(etree.fromstring(
            f'<s:Security xmlns:s="{SECURITY}" xmlns:u="{UTILITY}">'
            f'<s:BinarySecurityToken u:Id="the-token" ValueType="{X509}">{token}</s:BinarySecurityToken>'
            f'{job["bodySignature"]}</s:Security>'))
        return signed(envelope, '--id-attr:Id', 'Body', '--node-xpath', '/*/*/*/*[local-name()="Signature"]'), headers

    def verify(self, envelope):
        """Replies are not signed."""


class LocalTransport(zeep.Transport):
    def _load_remote_data(self, url):
        raise RuntimeError(f'the WSDL asks for {url}')


transport = LocalTransport(operation_timeout=30)
transport.session.trust_env = False
client = zeep.Client('service.wsdl', wsse=Signing(), transport=transport)
service = client.create_service('{http://gov.fema.ipaws.services/IPAWS_CAPService/}CAPSoapHttp', job['url'])
logon = {'request_Header': {'logonUser': 'zeep', 'logonCogId': job['cogId']}}


def ask(api, operation):
    try:
        return service.getRequest(requestAPI=api, requestOperation=operation, _soapheaders=logon)
    except zeep.exceptions.Fault as fault:
        return {'fault': fault.message}


print(json.dumps(zeep.helpers.serialize_object({
    'ack': ask('REQUEST1', 'getAck'),
    'profile': ask('CAP12', 'getCOGProfile'),
    'unknown': ask('CAP12', 'getNothing'),
    'post': service.postCAP(alert=job['alert'], _soapheaders=logon),
})))
