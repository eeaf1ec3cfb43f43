import { quote, type Change } from './finding.ts';
import type { Alert, Area, Info } from './model.ts';
import { parseReference, referenceEntries } from './references.ts';
import { NEW_IN_1_2 } from './schema.ts';
import { parseCoordinates } from './shapes.ts';
import { isDecimal } from './values.ts';

export type WritableVersion = '1.1' | '1.2';

export const DEFAULT_MIME_TYPE = 'application/octet-stream';

/** Fits an alert to what a version of CAP can say, and records what that loses or assumes. */
export function convert(alert: Alert, version: WritableVersion): { alert: Alert; changes: Change[] } {
  const changes = new Map<string, Change>();
  const record: Recorder = (code, message) => changes.set(message, { code, message });
  const fit = version === '1.1' ? fitTo11 : fitTo12;
  const converted: Alert = { ...alert, info: alert.info.map((info) => fit(info, record)) };

  const kept = referenceEntries(alert.references).filter((entry) => {
    if (parseReference(entry)) return true;
    record('convert.reference', `the reference ${quote(entry)} is left out: CAP ${version} needs its sent time`);
    return false;
  });
  if (kept.length > 0) converted.references = kept.join(' ');
  else delete converted.references;
  return { alert: converted, changes: [...changes.values()] };
}

type Recorder = (code: string, message: string) => void;

function fitTo11(info: Info, record: Recorder): Info {
  const responseType = info.responseType.filter((value) => {
    if (!NEW_IN_1_2.includes(value)) return true;
    record('convert.response-type', `responseType ${value} is left out: CAP 1.1 lacks it`);
    return false;
  });
  return { ...info, responseType };
}

function fitTo12(info: Info, record: Recorder): Info {
  const resource = info.resource.map((each) => {
    if (each.mimeType !== undefined) return each;
    record(
      'convert.mime-type',
      `${quote(each.resourceDesc)} is given the type ${DEFAULT_MIME_TYPE}: CAP 1.2 needs one`,
    );
    return { ...each, mimeType: DEFAULT_MIME_TYPE };
  });
  return { ...info, resource, area: info.area.map((area) => fitAreaTo12(area, record)) };
}

function fitAreaTo12(area: Area, record: Recorder): Area {
  const polygon = area.polygon.filter((ring) => {
    if ((parseCoordinates(ring)?.length ?? 0) >= 8) return true;
    record('convert.polygon', `the polygon ${quote(ring)} is left out: CAP 1.2 needs four points`);
    return false;
  });
  const fitted = { ...area, polygon };
  if (area.altitude !== undefined && !isDecimal(area.altitude)) {
    record('convert.altitude', `the altitude ${quote(area.altitude)} and any ceiling are left out: not a number`);
    delete fitted.altitude;
    delete fitted.ceiling;
  } else if (area.ceiling !== undefined && !isDecimal(area.ceiling)) {
    record('convert.altitude', `the ceiling ${quote(area.ceiling)} is left out: not a number`);
    delete fitted.ceiling;
  }
  return fitted;
}
