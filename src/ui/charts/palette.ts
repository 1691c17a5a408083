import { useSyncExternalStore } from 'react';

const TOKENS = {
  real: '--series-real',
  made: '--series-new',
  holdout: '--series-holdout',
  line: '--line',
  text: '--text',
  muted: '--text-muted',
  surface: '--surface',
  font: '--font',
};

/** The design tokens as plain values, since Plotly cannot read CSS variables. */
export type Palette = Record<keyof typeof TOKENS, string>;

export function readPalette(): Palette {
  const style = getComputedStyle(document.documentElement);
  const entries = Object.entries(TOKENS).map(([name, token]) => [name, style.getPropertyValue(token).trim()]);
  return Object.fromEntries(entries);
}

const darkScheme = (): MediaQueryList => matchMedia('(prefers-color-scheme: dark)');

function onSchemeChange(listener: () => void): () => void {
  const scheme = darkScheme();
  scheme.addEventListener('change', listener);
  return () => scheme.removeEventListener('change', listener);
}

export const useIsDark = (): boolean => useSyncExternalStore(onSchemeChange, () => darkScheme().matches);
