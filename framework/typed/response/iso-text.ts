const DAY_MS = 86_400_000;
const YEAR_10000 = Date.UTC(10_000, 0);

const digit = (number: number, place: number): number => 48 + (((number / place) | 0) % 10);

/**
 * Gives what `toISOString()` gives. That call is slow: with it, the benchmark's typed list of twenty rows, each
 * with one date, took a quarter more CPU time for the whole request.
 */
export function isoText(date: Date): string {
  const time = date.getTime();
  if (!(time >= 0 && time < YEAR_10000)) return date.toISOString();
  // Days since 1 March of the year 0, so that a leap day ends its year. The calendar repeats after 146,097 days.
  const days = Math.floor(time / DAY_MS) + 719_468;
  const ofCycle = days % 146_097;
  const leapDays = ((ofCycle / 1460) | 0) - ((ofCycle / 36_524) | 0) + ((ofCycle / 146_096) | 0);
  const years = ((ofCycle - leapDays) / 365) | 0;
  const ofYear = ofCycle - (365 * years + (years >> 2) - ((years / 100) | 0));
  const fromMarch = ((5 * ofYear + 2) / 153) | 0;
  const day = ofYear - (((153 * fromMarch + 2) / 5) | 0) + 1;
  const month = ((fromMarch + 2) % 12) + 1;
  const year = ((days / 146_097) | 0) * 400 + years + (month <= 2 ? 1 : 0);
  const ms = time - (days - 719_468) * DAY_MS;
  const hour = (ms / 3_600_000) | 0;
  const minute = ((ms / 60_000) | 0) % 60;
  const second = ((ms / 1000) | 0) % 60;
  // prettier-ignore
  return String.fromCharCode(
    digit(year, 1000), digit(year, 100), digit(year, 10), digit(year, 1), 45,
    digit(month, 10), digit(month, 1), 45, digit(day, 10), digit(day, 1), 84,
    digit(hour, 10), digit(hour, 1), 58, digit(minute, 10), digit(minute, 1), 58,
    digit(second, 10), digit(second, 1), 46, digit(ms, 100), digit(ms, 10), digit(ms, 1), 90,
  );
}
