// Words and numbers in the page's language, as language.py has them. Texts are collected from the source, so `say` and
// `count` take them as plain literals in double quotes.
let language = { code: "en", decimalMark: ".", thousandsMark: ",", phrases: {} };
const DIGITS = 3, MOST_DECIMALS = 6;
const formats = []; // by decimals; one is slow to make

export function useLanguage(chosen) {
  language = chosen;
}

export const say = (english, values = {}) => (language.phrases[english] ?? english).replace(/\{(\w+)\}/g, (_, name) => values[name]);
export const count = (amount, singular, plural, values = {}) => say(amount === 1 ? singular : plural, { count: figure(amount, 0), ...values });
export const naturalOrder = () => new Intl.Collator(language.code, { numeric: true }).compare;

const withMarks = (english) => english.replace(/[.,]/g, (mark) => (mark === "." ? language.decimalMark : language.thousandsMark));

// Only zero shows as zero, and - stands for undefined.
export function figure(value, decimals) {
  if (value === null || Number.isNaN(value)) return "-";
  if (value && !Number(value.toFixed(decimals))) {
    const short = value.toExponential(0);
    decimals = -Number(short.split("e")[1]);
    if (decimals > MOST_DECIMALS) return short;
  }
  return withMarks((formats[decimals] ??= new Intl.NumberFormat("en-US", { minimumFractionDigits: decimals, maximumFractionDigits: decimals })).format(value + 0));
}

// For a column: enough to give its largest figure three digits.
export function decimalsFor(values) {
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value) || 0), 0);
  return largest ? Math.min(Math.max(DIGITS - 1 - Math.floor(Math.log10(largest * (1 + 1e-6))), 0), MOST_DECIMALS) : 0;
}

export const rounded = (value) => figure(value, decimalsFor([value]));
// With more decimals where rounding would carry it over the edge of its band.
export function roundedInBand(value, bounds) {
  const band = (amount) => bounds.filter((bound) => amount >= bound).length;
  let decimals = decimalsFor([value]);
  while (decimals < MOST_DECIMALS && band(Number(value.toFixed(decimals))) !== band(value)) decimals++;
  return figure(value, decimals);
}

// Without zeros at its end.
export const brief = (value) => withMarks(value.toLocaleString("en-US", { maximumSignificantDigits: DIGITS }));
