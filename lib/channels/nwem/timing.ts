// HazCollect starts a message when it is sent, and ends it on a step.
import type { Change } from '../../cap/finding.ts';
import type { Alert, Info } from '../../cap/model.ts';
import { formatTime, instantOf, isCapTime, MINUTE, offsetMinutesOf } from '../../cap/time.ts';
import { MAX_MINUTES, roundUpToStep } from './limits.ts';
import { change, rejected, skipped, type Outcome } from '../outcome.ts';

const DEFAULT_MINUTES = 60;

export interface Times {
  effective: string;
  expires: string;
}

export function fitTimes({ sent, msgType }: Alert, info: Info): Outcome<Times> {
  const start = instantOf(sent);
  const asked = info.expires === undefined ? undefined : (instantOf(info.expires) - start) / MINUTE;
  const isOver = asked !== undefined && asked <= 0;
  // Senders often end a Cancel as they send it, and the public must still hear of it.
  if (isOver && msgType !== 'Cancel') return skipped('expires is not after sent, so the alert was never in force');

  const minutes = asked === undefined || isOver ? DEFAULT_MINUTES : Math.min(roundUpToStep(asked), MAX_MINUTES);
  const onStep = formatTime(start + minutes * MINUTE, offsetMinutesOf(sent));
  if (!isCapTime(onStep)) return rejected(`sent is ${sent}, so late that CAP cannot write the NWEM's expiry`);

  const expires = minutes === asked && info.expires !== undefined ? info.expires : onStep;
  const startsWhenSent = info.effective !== undefined && instantOf(info.effective) === start;
  const changes = [
    ...(startsWhenSent ? [] : [startChange(info.effective, sent)]),
    ...(minutes === asked ? [] : [endChange(asked, minutes, expires)]),
  ];
  return { outcome: 'ready', effective: (startsWhenSent ? info.effective : undefined) ?? sent, expires, changes };
}

function startChange(effective: string | undefined, sent: string): Change {
  return effective !== undefined && instantOf(effective) > instantOf(sent)
    ? change('nwem.effective-early', `effective was ${effective}, but HazCollect broadcasts at once, as of ${sent}`)
    : change('nwem.effective', `effective is set to sent, ${sent}`);
}

function endChange(asked: number | undefined, minutes: number, expires: string): Change {
  const ends = `the NWEM ends after ${minutes} minutes, at ${expires}`;
  if (asked === undefined) {
    return change('nwem.expires-assumed', `there is no expires; ${ends}, though the alert may stay in force`);
  }
  if (asked <= 0) return change('nwem.expires-assumed', `the Cancel's expires is not after sent; ${ends}`);
  const lasts = `the alert lasts ${Number(asked.toFixed(2))} minutes`;
  return asked > minutes
    ? change('nwem.expires-capped', `${lasts}, but ${ends}, HazCollect's limit; an Update can carry it on`)
    : change('nwem.expires-rounded', `${lasts}; ${ends}, HazCollect's next step`);
}
