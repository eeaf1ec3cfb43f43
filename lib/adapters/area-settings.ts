// One value of each key of `match.areas`. A code of no state or waters is refused: it would match nothing, in silence.
import * as z from 'zod';
import { readCodes } from '../geo/place.ts';
import { GeoJsonError, readGeoJson } from '../geo/read-geojson.ts';
import { isSameCode } from '../geo/same.ts';

const same = z
  .string()
  .refine(isSameCode, { error: 'must be six digits, such as "021059"', abort: true })
  .refine(
    (code) => readCodes([code], []).unreadable.length === 0,
    'names no state or waters; a county is 0 and then its five-digit FIPS code, such as "021059"',
  );

const ugc = z
  .string()
  .toUpperCase()
  .refine(
    (code) => readCodes([], [code]).unreadable.length === 0,
    'must be one UGC code, such as "KYC059", "KYZ018", "KYZALL" or "LMZ740"',
  );

/** It stays as it was written, so that a configuration that has been read is still JSON. */
const geometry = z.unknown().superRefine((value, context) => {
  try {
    readGeoJson(value);
  } catch (fault) {
    if (!(fault instanceof GeoJsonError)) throw fault;
    context.addIssue({ code: 'custom', path: [...fault.path], message: fault.message });
  }
});

export const areaFields = { same, ugc, geometry };
