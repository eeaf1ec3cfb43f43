import type { Report } from '../lib/cap/read.ts';
import { signedReportOf } from '../lib/cap/signature/signed-reading.ts';
import { placed } from '../lib/cap/wrapper/place.ts';
import { readDocument, type Profile } from '../lib/channels/profiles.ts';
import { forEachAlert, type Place, type Steps } from './inputs.ts';
import { EXIT, findingLine, inBatches, print, printJson, type Exit } from './terminal.ts';

export interface ValidateOptions {
  profile: Profile;
  json?: boolean;
}

export function validate(paths: string[], { profile, json }: ValidateOptions): Promise<Exit> {
  const show = ({ file, name, line }: Place, report: Report, verdict: string): Exit => {
    if (json) printJson({ file, line, ...report });
    else print(...report.findings.map((finding) => findingLine(file, finding)), `${name}: ${verdict}`);
    return report.valid ? EXIT.ok : EXIT.refused;
  };
  const steps: Steps = {
    async alert({ bytes, placement, ...place }) {
      const document = placed(readDocument(bytes, { profile }), placement);
      const report = await signedReportOf(bytes, document, { at: Date.now() });
      const signer = report.signature?.intact ? `; intact signature of ${report.signature.signer.subject}` : '';
      return show(place, report, verdictOf(report, profile) + signer);
    },
    faults(file, findings, alerts) {
      const report = { version: null, valid: false, usable: false, findings };
      return show({ file, name: file }, report, alerts > 0 ? 'not usable as a whole' : verdictOf(report, profile));
    },
  };
  return inBatches(() => forEachAlert(paths, steps));
}

function verdictOf({ version, valid, usable }: Report, profile: Profile): string {
  const standard = `CAP${version ? ` ${version}` : ''}${profile === 'cap' ? '' : ` for ${profile}`}`;
  if (valid) return `valid ${standard}`;
  return usable ? `not valid ${standard}, but usable once repaired` : `not usable as ${standard}`;
}
