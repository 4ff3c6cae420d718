// Times are shown in the test's zone, whatever the tablet is set to, so that they match the report.

export const secondsOf = (/** @type {string} */ stamp) => Date.parse(stamp) / 1000;
export const stampOf = (/** @type {number} */ seconds) => new Date(seconds * 1000).toISOString();

/** The time of day in a stamp that is already in the test's zone. @param {string | null} stamp */
export const timeOfDay = (stamp) => stamp?.slice(11, 19) ?? '';

/** @param {number} seconds since 1970 @param {number} utcOffsetS */
export const clock = (seconds, utcOffsetS) => timeOfDay(stampOf(seconds + utcOffsetS));

/** @param {string} stamp in any zone @param {number} utcOffsetS */
export const dayAndMinute = (stamp, utcOffsetS) =>
  stampOf(secondsOf(stamp) + utcOffsetS)
    .slice(0, 16)
    .replace('T', ' ');

/** @param {string} stamp */
export function utcOffsetOf(stamp) {
  const [, sign, hours, minutes] = stamp.match(/([+-])(\d\d):(\d\d)$/) ?? [];
  return sign ? Number(`${sign}1`) * (Number(hours) * 3600 + Number(minutes) * 60) : 0;
}

/** As 4:05 or 1:04:05. It rounds up, so that a countdown shows 0:00 only when it is over. @param {number} seconds */
export function duration(seconds) {
  const whole = Math.max(0, Math.ceil(seconds));
  const two = (/** @type {number} */ part) => `${Math.floor(part) % 60}`.padStart(2, '0');
  return whole < 3600
    ? `${Math.floor(whole / 60)}:${two(whole)}`
    : `${Math.floor(whole / 3600)}:${two(whole / 60)}:${two(whole)}`;
}
