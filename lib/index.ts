// The package's public surface. Whatever is exported here is kept in every later release.
export type { Change, Finding, Level } from './cap/finding.ts';
export type { Alert, Area, CapVersion, Info, NamedValue, Resource } from './cap/model.ts';
export type { Reading, Report } from './cap/read.ts';
export type { SignatureReport } from './cap/signature/report.ts';
export { verifyAlert, type VerifyOptions } from './cap/signature/verify.ts';
export { writeAlert, type Written } from './cap/write.ts';
export { renderEas, type EasRendering } from './channels/eas/render.ts';
export type { Station } from './channels/eas/translate.ts';
export { renderNwem, type NwemRendering, type NwemSettings } from './channels/nwem/render.ts';
export { nwsFactsOf, type NwsFacts } from './channels/nws/facts.ts';
export { readAlert, type Profile, type ReadAlertOptions } from './channels/profiles.ts';
export { renderWea, type WeaOptions, type WeaRendering } from './channels/wea/render.ts';
