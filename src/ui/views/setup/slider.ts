interface Range {
  min: number;
  max: number;
  step: number;
  default: number;
}

const ROUND_FIGURES = [1, 1.5, 2, 3, 4, 5, 7];
const EVEN_STOPS = 100;

/** The values that a slider stops at. A range that spans orders of magnitude gets round figures in each. */
export function sliderStops({ min, max, step, default: usual }: Range): number[] {
  const stops = [min, usual, max];
  if (min > 0 && max / min >= 100) {
    for (let power = Math.floor(Math.log10(min)); 10 ** power < max; power++)
      stops.push(...ROUND_FIGURES.map((figure) => figure * 10 ** power));
  } else {
    for (let i = 1; i < EVEN_STOPS; i++) stops.push(min + ((max - min) * i) / EVEN_STOPS);
  }
  const onStep = (value: number): number =>
    Number((min + Math.round((value - min) / step) * step).toPrecision(12));
  return [...new Set(stops.map(onStep))]
    .filter((value) => value >= min && value <= max)
    .sort((a, b) => a - b);
}
