// What the CAP standard asks beyond its schema, and advice on mistakes that real senders make.
import { error, quote, warning, type Remark } from './finding.ts';
import type { Alert, CapVersion, Info, NamedValue } from './model.ts';
import { languageOf, parameterValues, primaryLanguage } from './named-values.ts';
import { infoPath } from './paths.ts';
import { followsOthers, formatReference, parseReference, referenceEntries } from './references.ts';
import { instantOf } from './time.ts';
import { isAbsoluteUri } from './uri.ts';

/** So that one run finds everything, a rule also sees faulty alerts: a required value that could not be read is empty. */
export type Rule = (alert: Alert, version: CapVersion) => Remark[];

/** Makes a rule from a check of one info. */
export function eachInfo(check: (info: Info, path: string, alert: Alert) => Remark[]): Rule {
  return (alert) => {
    const remarks: Remark[] = [];
    alert.info.forEach((info, index) => {
      for (const remark of check(info, infoPath(index), alert)) remarks.push(remark);
    });
    return remarks;
  };
}

const scopeIsExplained: Rule = ({ scope, restriction, addresses }) => {
  if (scope === 'Restricted' && restriction === undefined) {
    return [error('cap.restriction', '/alert/restriction', 'scope is Restricted, but no restriction says to whom')];
  }
  if (scope === 'Private' && addresses === undefined) {
    return [error('cap.addresses', '/alert/addresses', 'scope is Private, but there are no addresses')];
  }
  return (scope === 'Public' || scope === 'Private') && restriction !== undefined
    ? [warning('cap.restriction-unused', '/alert/restriction', `there is a restriction, but scope is ${scope}`)]
    : [];
};

const noteExplains: Rule = ({ status, msgType, note }) => {
  if (note !== undefined || (msgType !== 'Error' && status !== 'Exercise' && status !== 'Test')) return [];
  const subject = msgType === 'Error' ? 'error' : status.toLowerCase();
  return [warning('cap.note', '/alert/note', `CAP advises a note that describes the ${subject}`)];
};

const referencesMakeSense: Rule = (alert, version) => {
  const path = '/alert/references';
  if (alert.references === undefined) {
    const message = `this ${alert.msgType} references no earlier message`;
    return followsOthers(alert) ? [warning('cap.references-missing', path, message)] : [];
  }
  const sent = instantOf(alert.sent);
  const remarks: Remark[] = [];
  for (const entry of alert.references.split(' ')) {
    const reference = parseReference(entry);
    if (!reference) {
      if (version === '1.0' && entry.includes('/')) continue;
      const message = `the reference ${quote(entry)} is not sender,identifier,sent, with a time zone in sent`;
      remarks.push((followsOthers(alert) ? error : warning)('cap.reference', path, message));
      continue;
    }
    const age = sent - instantOf(reference.sent);
    if (age === 0 && reference.identifier === alert.identifier && reference.sender === alert.sender) {
      remarks.push(warning('cap.reference-self', path, 'the message references itself'));
    } else if (age < 0) {
      const message = `the reference ${quote(formatReference(reference))} is dated after this message`;
      remarks.push(warning('cap.reference-later', path, message));
    }
  }
  return remarks;
};

const expiredReferencesAreReadable = eachInfo((info, path) =>
  parameterValues(info, 'expiredReferences')
    .flatMap((list) => referenceEntries(list).filter((entry) => !parseReference(entry)))
    .map((entry) => warning('cap.reference', path, `${quote(entry)} in expiredReferences is no reference; not linked`)),
);

const expiresComesLast = eachInfo(({ expires, effective, onset }, path, { sent }) => {
  if (expires === undefined) return [];
  const end = instantOf(expires);
  if (end <= instantOf(sent)) {
    const message = `expires, ${expires}, is not after sent, ${sent}, so this was never in force`;
    return [warning('cap.expires-before-sent', `${path}/expires`, message)];
  }
  const isLater = (time: string | undefined): boolean => time !== undefined && time !== sent && instantOf(time) > end;
  const start = isLater(effective) ? 'effective' : isLater(onset) ? 'onset' : undefined;
  return start ? [warning('cap.expires-early', `${path}/expires`, `expires, ${expires}, is before ${start}`)] : [];
});

const HEADLINE_TARGET = 160;

const textIsUsable = eachInfo(({ headline = '', web }, path) => {
  const remarks: Remark[] = [];
  if (headline.length > HEADLINE_TARGET) {
    const message = `headline has ${headline.length} characters; CAP suggests at most ${HEADLINE_TARGET}`;
    remarks.push(warning('cap.headline-length', `${path}/headline`, message));
  }
  if (web !== undefined && !isAbsoluteUri(web)) {
    remarks.push(warning('cap.web', `${path}/web`, `web is ${quote(web)}; CAP needs a full address, as https://...`));
  }
  return remarks;
});

const pairsAreNamed = eachInfo((info, path) => {
  const remarks: Remark[] = [];
  const check = (pairs: NamedValue[], name: string, area?: number): void =>
    pairs.forEach(({ valueName, value }, index) => {
      if (valueName !== '') return;
      const at = `${path}${area === undefined ? '' : `/area[${area + 1}]`}/${name}[${index + 1}]`;
      remarks.push(warning('cap.unnamed', at, `${name} has no name${value === '' ? ' and no value' : ''}`));
    });
  check(info.eventCode, 'eventCode');
  check(info.parameter, 'parameter');
  info.area.forEach((area, index) => check(area.geocode, 'geocode', index));
  return remarks;
});

const resourcesCanBeFound = eachInfo((info, path) => {
  const remarks: Remark[] = [];
  info.resource.forEach(({ uri, derefUri, digest }, index) => {
    const at = `${path}/resource[${index + 1}]`;
    if (uri !== undefined && derefUri === undefined && !isAbsoluteUri(uri)) {
      remarks.push(warning('cap.resource-uri', `${at}/uri`, `uri ${quote(uri)} is relative, which needs a derefUri`));
    }
    if (derefUri !== undefined && /[^A-Za-z\d+/= \t\r\n]/.test(derefUri)) {
      remarks.push(warning('cap.resource-base64', `${at}/derefUri`, 'derefUri is not base64'));
    }
    if (digest !== undefined && !/^([\da-f]{40}|[a-z\d+/]{27}=)$/i.test(digest)) {
      remarks.push(warning('cap.resource-digest', `${at}/digest`, `digest ${quote(digest)} is not a SHA-1 hash`));
    }
  });
  return remarks;
});

const ceilingIsAboveAltitude = eachInfo((info, path) => {
  const remarks: Remark[] = [];
  info.area.forEach(({ altitude, ceiling }, index) => {
    if (ceiling === undefined || (altitude !== undefined && !(Number(ceiling) < Number(altitude)))) return;
    const fault = altitude === undefined ? 'needs an altitude' : `may not be below the altitude, ${quote(altitude)}`;
    remarks.push(error('cap.ceiling', `${path}/area[${index + 1}]/ceiling`, `ceiling ${quote(ceiling)} ${fault}`));
  });
  return remarks;
});

const languagesDiffer: Rule = (alert) => {
  if (alert.info.length < 2) return [];
  const firstLanguage = new Map<string, string>();
  return alert.info.flatMap((info, index) => {
    const text = info.description ?? info.instruction ?? info.headline;
    if (text === undefined) return [];
    const language = languageOf(info);
    const other = firstLanguage.get(text) ?? language;
    firstLanguage.set(text, other);
    if (primaryLanguage(other) === primaryLanguage(language)) return [];
    const message = `the ${language} text is the same as the ${other} text, so people may get it twice, untranslated`;
    return [warning('cap.untranslated', infoPath(index), message)];
  });
};

export const CAP_RULES: readonly Rule[] = [
  scopeIsExplained,
  noteExplains,
  referencesMakeSense,
  expiredReferencesAreReadable,
  expiresComesLast,
  textIsUsable,
  pairsAreNamed,
  resourcesCanBeFound,
  ceilingIsAboveAltitude,
  languagesDiffer,
];
