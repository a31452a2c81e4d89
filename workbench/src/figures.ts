/** Numbers as the page writes them. */

const WHOLE = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });

export function count(value: number): string {
  return value > 0 && value < 0.95 ? value.toPrecision(1) : WHOLE.format(value);
}

export function counted(value: number, noun: string): string {
  return `${count(value)}\u00a0${value === 1 ? noun : `${noun}s`}`;
}

export function duration(seconds: number): string {
  if (seconds >= 1) return `${seconds.toFixed(2)} s`;
  return `${(1000 * seconds).toFixed(seconds < 0.001 ? 2 : seconds < 0.1 ? 1 : 0)} ms`;
}
