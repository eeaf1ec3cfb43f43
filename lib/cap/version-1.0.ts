import { warning, type Remark } from './finding.ts';
import type { Alert, Area, Info, NamedValue, Scope } from './model.ts';
import { infoPath } from './paths.ts';

/** What the tables of CAP 1.0 read. */
export interface Alert10 extends Omit<Alert, 'scope' | 'info'> {
  password?: string;
  scope?: Scope;
  info: (Omit<Info, 'responseType' | 'certainty' | 'eventCode' | 'parameter' | 'area'> & {
    certainty: Info['certainty'] | 'Very Likely';
    eventCode: string[];
    parameter: string[];
    area: (Omit<Area, 'geocode'> & { geocode: string[] })[];
  })[];
}

/** Puts a CAP 1.0 alert in the terms of later versions, with a remark for each thing that is lost or assumed. */
export function upgrade({ password, scope, info, ...rest }: Alert10): { alert: Alert; remarks: Remark[] } {
  const remarks: Remark[] = [];
  const note = (path: string, message: string): number => remarks.push(warning('cap.upgrade', path, message));
  const alert: Alert = { ...rest, scope: scope ?? 'Restricted', info: [] };

  if (password !== undefined) {
    remarks.push(warning('cap.password', '/alert/password', 'password was withdrawn from CAP as unsafe; left out'));
  }
  if (scope === undefined) {
    alert.restriction ??= 'The CAP 1.0 original gave no scope';
    note('/alert/scope', 'there is no scope; read as Restricted, since it may not be meant for the public');
  }
  alert.info = info.map((old, index) => {
    if (old.category.length === 0) note(`${infoPath(index)}/category`, 'there is no category; read as Other');
    if (old.certainty === 'Very Likely') note(`${infoPath(index)}/certainty`, '"Very Likely" is read as Likely');
    return {
      ...old,
      category: old.category.length > 0 ? old.category : ['Other'],
      responseType: [],
      certainty: old.certainty === 'Very Likely' ? 'Likely' : old.certainty,
      eventCode: old.eventCode.map(splitPair),
      parameter: old.parameter.map(splitPair),
      area: old.area.map((area) => ({ ...area, geocode: area.geocode.map(splitPair) })),
    };
  });
  return { alert, remarks };
}

function splitPair(text: string): NamedValue {
  const equals = text.indexOf('=');
  return { valueName: text.slice(0, Math.max(equals, 0)).trim(), value: text.slice(equals + 1).trim() };
}
