import type { Info } from '../../cap/model.ts';

const GATES = [
  ['urgency', ['Immediate', 'Expected']],
  ['severity', ['Extreme', 'Severe']],
  ['certainty', ['Observed', 'Likely']],
] as const;

export interface ClosedGate {
  element: (typeof GATES)[number][0];
  message: string;
}

/** The ways in which an info is not urgent, severe or certain enough to sound on every phone. */
export function closedGates(info: Info): ClosedGate[] {
  return GATES.flatMap(([element, passing]) =>
    passing.some((value) => value === info[element])
      ? []
      : [{ element, message: `${element} is ${info[element]}; phones are alerted for ${passing.join(' and ')}` }],
  );
}
