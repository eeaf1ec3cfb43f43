// Checks a pasted or dropped document against profiles. Nothing is stored or sent.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Profile } from '../../lib/channels/profiles.ts';
import { useLoaded } from '../api/polling.ts';
import type { Report } from '../api/shapes.ts';
import { decodeForShow } from '../cap/decode.ts';
import { Badge } from '../parts/badges.tsx';
import { TextField, Tick, withItem } from '../parts/fields.tsx';
import { Card, Facts } from '../parts/layout.tsx';
import { Listing } from '../parts/listing.tsx';
import { SignatureFacts } from '../parts/signature.tsx';
import { Await, Empty, Notice } from '../parts/states.tsx';
import { Title } from '../parts/title.tsx';
import { counted } from '../parts/wording.ts';
import { merged, PROFILE_NAMES, validate, type Reports } from './reports.ts';

const MOST_BYTES = 4 * 1024 * 1024;

interface Input {
  /** Tells one input from the next, without comparing megabytes. */
  serial: number;
  text: string;
  /** A file goes as its own bytes, so that a fault of its encoding is found. */
  file?: { name: string; bytes: Uint8Array<ArrayBuffer> };
}

export function CheckView(): VNode {
  const [input, setInput] = useState<Input>({ serial: 0, text: '' });
  const [profiles, setProfiles] = useState<Profile[]>(['cap']);
  const [unread, setUnread] = useState<string>();
  const take = (text: string, file?: Input['file']): void => {
    setUnread(undefined);
    setInput(({ serial }) => ({ serial: serial + 1, text, file }));
  };
  const open = (files: FileList | null | undefined): void => {
    const [file, another] = files ?? [];
    if (!file) return;
    const refuse = (why: string): void => {
      take('');
      setUnread(why);
    };
    if (another) refuse('Drop one file at a time.');
    else if (file.size > MOST_BYTES) refuse(`${file.name} is larger than 4 MiB, the most that an alert may be.`);
    else
      file.arrayBuffer().then(
        (buffer) => take(decodeForShow(new Uint8Array(buffer)), { name: file.name, bytes: new Uint8Array(buffer) }),
        () => refuse(`${file.name} could not be read.`),
      );
  };
  const onDrop = (event: DragEvent): void => {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    open(event.dataTransfer.files);
  };
  const hasInput = input.file !== undefined || input.text.trim() !== '';
  return (
    <div onDragOver={(event) => event.preventDefault()} onDrop={onDrop}>
      <div class="heading">
        <Title>Check a file</Title>
        <p class="quiet">Finds what is wrong with a CAP alert. Nothing is stored or sent.</p>
      </div>
      <div class="columns reversed">
        <Card title="Document" kind="source">
          <TextField
            label="Paste CAP XML, or drop a file here"
            rows={12}
            value={input.text}
            onChange={(text) => take(text)}
            hint={input.file && `Checking the exact bytes of ${input.file.name}, until you edit the text.`}
          />
          <div class="field">
            <label for="file">Or choose a file</label>
            <input
              id="file"
              type="file"
              onChange={({ currentTarget }) => {
                open(currentTarget.files);
                // So that the same file, once mended, can be chosen again.
                currentTarget.value = '';
              }}
            />
          </div>
          {unread !== undefined && <Notice tone="bad">{unread}</Notice>}
          <fieldset class="ticks">
            <legend>Profiles</legend>
            {(Object.keys(PROFILE_NAMES) as Profile[]).map((profile) => (
              <Tick checked={profiles.includes(profile)} onChange={() => setProfiles(withItem(profiles, profile))}>
                {PROFILE_NAMES[profile]}
              </Tick>
            ))}
          </fieldset>
        </Card>
        <Card title="Findings">
          {hasInput && profiles.length > 0 ? (
            <Result input={input} profiles={profiles} />
          ) : (
            <Empty>{hasInput ? 'Pick at least one profile.' : 'Each finding will be shown beside its line.'}</Empty>
          )}
        </Card>
      </div>
    </div>
  );
}

function Result({ input: { serial, text, file }, profiles }: { input: Input; profiles: Profile[] }): VNode {
  const loaded = useLoaded(
    [serial, ...profiles].join(),
    async () => ({ text, reports: await validate(file?.bytes ?? text, profiles) }),
    { delay: 300 },
  );
  // An earlier document's verdict must not stand for this one.
  return (
    <Await loaded={{ ...loaded, value: loaded.failure ? undefined : loaded.value }} what="the findings">
      {(checked) => (
        <div aria-busy={!loaded.isCurrent}>
          <Verdicts reports={checked.reports} />
          <Listing text={checked.text} findings={merged(checked.reports)} />
        </div>
      )}
    </Await>
  );
}

function Verdicts({ reports }: { reports: Reports }): VNode {
  const { version, signature } = reports[0]?.[1] ?? {};
  return (
    <div role="status">
      <Facts
        rows={[
          ...reports.map(([profile, report]) => [PROFILE_NAMES[profile], <Verdict report={report} />] as const),
          ['Version', version && `CAP ${version}`],
          ['Signature', signature && <SignatureFacts signature={signature} />],
        ]}
      />
    </div>
  );
}

function Verdict({ report: { valid, usable, findings } }: { report: Report }): VNode {
  return (
    <>
      <Badge tone={valid ? 'good' : usable ? 'warn' : 'bad'}>
        {valid ? 'valid' : usable ? 'usable after repair' : 'not usable'}
      </Badge>{' '}
      {counted(findings.length, 'finding')}
    </>
  );
}
