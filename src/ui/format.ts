// How the app spells its own figures. Cells of the table keep their own spelling.

const whole = new Intl.NumberFormat('en', { maximumFractionDigits: 0 });

/** `1,200`, or with a noun `1 row` and `1,200 rows`. */
export function count(amount: number, noun?: string): string {
  const digits = whole.format(amount);
  return noun ? `${digits} ${noun}${amount === 1 ? '' : 's'}` : digits;
}

/** Never rounds a few down to 0%, nor nearly all up to 100%. */
export function percent(share: number): string {
  if (share > 0 && share < 0.001) return '<0.1%';
  if (share < 1 && share > 0.999) return '>99.9%';
  return `${Number((share * 100).toFixed(share < 0.1 || share > 0.99 ? 1 : 0))}%`;
}

/** A measured time. */
export function duration(seconds: number): string {
  if (seconds < 9.95) return `${Math.max(0.1, seconds).toFixed(1)} s`;
  const rounded = Math.round(seconds);
  return rounded < 60 ? `${rounded} s` : `${Math.floor(rounded / 60)} min ${rounded % 60} s`;
}

/** An estimated time, no more exact than an estimate deserves. */
export function roughDuration(seconds: number): string {
  if (seconds < 7.5) return 'a few seconds';
  if (seconds < 55) return `about ${Math.round(seconds / 5) * 5} seconds`;
  if (seconds < 5400) return `about ${count(Math.round(seconds / 60), 'minute')}`;
  return `about ${count(Math.round(seconds / 3600), 'hour')}`;
}

/** A column's name as the app shows it, since a header may be blank. */
export const columnLabel = (name: string, index: number): string => name.trim() || `Column ${index + 1}`;

export const BACKEND_NAMES = { webgpu: 'WebGPU', cpu: 'the CPU' };
