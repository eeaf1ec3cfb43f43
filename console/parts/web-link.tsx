import type { VNode } from 'preact';

/** An alert's link is its sender's text. Only http and https are made clickable. */
export function WebLink({ url }: { url: string }): VNode {
  if (!/^https?:\/\//i.test(url) || !URL.canParse(url)) return <span>{url}</span>;
  return (
    <a href={url} target="_blank" rel="noopener noreferrer">
      {url}
    </a>
  );
}
