// These helpers limit, add up and format numbers.

export const clamp = (value, least, most) => Math.max(least, Math.min(most, value));
export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const twoDigits = (number) => String(Math.floor(number)).padStart(2, "0");
// Adding zero turns a negative zero into a plain one.
export const rounded = (n) => (Math.round(n) + 0).toLocaleString("en").replace("-", "−");
export const counted = (n, noun) =>
  `${rounded(n)} ${noun}${Math.abs(Math.round(n)) === 1 ? "" : "s"}`;

// Formats a minute of any day as its time of day.
export function hhmm(minute) {
  const ofDay = ((Math.floor(minute + 1e-3) % 1440) + 1440) % 1440;
  return `${twoDigits(ofDay / 60)}:${twoDigits(ofDay % 60)}`;
}
