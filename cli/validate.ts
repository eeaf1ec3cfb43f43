import type { Report } from '../lib/cap/read.ts';
import { signedReportOf } from '../lib/cap/signature/signed-reading.ts';
import { readDocument, type Profile } from '../lib/channels/profiles.ts';
import { EXIT, findingLine, forEachFile, print, printJson, readInput, type Exit } from './terminal.ts';

export interface ValidateOptions {
  profile: Profile;
  json?: boolean;
}

export function validate(files: string[], { profile, json }: ValidateOptions): Promise<Exit> {
  return forEachFile(files, async (file) => {
    const bytes = await readInput(file);
    const report = await signedReportOf(bytes, readDocument(bytes, { profile }), { at: Date.now() });
    const signer = report.signature?.intact ? `; intact signature of ${report.signature.signer.subject}` : '';
    if (json) printJson({ file, ...report });
    else
      print(
        ...report.findings.map((finding) => findingLine(file, finding)),
        `${file}: ${verdictOf(report, profile)}${signer}`,
      );
    return report.valid ? EXIT.ok : EXIT.refused;
  });
}

function verdictOf({ version, valid, usable }: Report, profile: Profile): string {
  const standard = `CAP${version ? ` ${version}` : ''}${profile === 'cap' ? '' : ` for ${profile}`}`;
  if (valid) return `valid ${standard}`;
  return usable ? `not valid ${standard}, but usable once repaired` : `not usable as ${standard}`;
}
