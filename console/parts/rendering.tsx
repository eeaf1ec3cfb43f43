import type { VNode } from 'preact';
import type { Contents } from '../cap/payload.ts';
import { Icon } from './icon.tsx';

/** A payload as its audience meets it: the NWEM's text, the EAS header and text, or the phone's message. */
export function Rendering({ contents }: { contents: Contents }): VNode {
  const { nwem, cogs = [], header, text, handling, texts, onlyEnds } = contents;
  return (
    <>
      {nwem !== undefined && <pre class="product">{nwem}</pre>}
      {cogs.length > 0 && <p class="hint">Also posted to COG {cogs.join(', ')}.</p>}
      {header !== undefined && (
        <div class="product">
          <strong>{header}</strong>
          <p>{text}</p>
        </div>
      )}
      {texts?.map(({ language, short, long }) => (
        <div class="phone">
          <strong>
            <Icon name="warn" /> {handling}
          </strong>
          <p lang={language}>{long}</p>
          {short !== long && (
            <p class="hint">
              On older phones: <span lang={language}>{short}</span>
            </p>
          )}
        </div>
      ))}
      {onlyEnds && <p class="quiet">It stops the earlier message. No words of its own are broadcast.</p>}
    </>
  );
}
