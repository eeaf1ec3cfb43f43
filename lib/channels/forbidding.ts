/** A sign that runs into a phrase, which has no negation of its own, is captured. ⛔ is nearly always an ornament. */
const FORBIDDING = /([🚫❌❎✗✘])(?= ?(?!(?:do not|don['’]?t|not?|never|nunca)\b)[a-z])|[🚫⛔❌❎✗✘]/gu;

/** Other emoji can go. But "🚫 tap water" needs its "no", which "🚫 Road closed" must not get. */
export function spellForbidding(text: string, standIn: (sign: string, meansNo: boolean) => string): string {
  return text.replace(FORBIDDING, (sign, denies?: string) => standIn(sign, denies !== undefined));
}
