import { cpus } from "node:os";

/** One way of doing the work. `run` does it once, and gives its figure and what it produced. */
export interface Contender {
  name: string;
  run(): Promise<{ figure: number; answer: unknown }>;
}

export interface Comparison {
  title: string;
  /** Of the figure, as in "requests/s" or "ms". */
  unit: string;
  /** Whether a higher figure is better. Either way, a ratio above 1 means that the first contender is faster. */
  higherIsBetter: boolean;
  /** The first is mindoff; the others are measured against it. */
  contenders: Contender[];
  /** All are mindoff, so each ratio is turned round: that contender's speed over the first one's. */
  isBaseline?: boolean;
  rounds?: number;
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return ((sorted[Math.floor(middle)] ?? Number.NaN) + (sorted[Math.ceil(middle)] ?? Number.NaN)) / 2;
}

export function machine(): string {
  return `Bun ${Bun.version}, ${cpus().length} cores of ${cpus()[0]?.model.trim()}`;
}

export async function timed<Answer>(
  work: () => Promise<Answer>,
): Promise<{ figure: number; answer: Answer }> {
  const startedAt = performance.now();
  const answer = await work();
  return { figure: performance.now() - startedAt, answer };
}

/** Runs the contenders in turn, round after round, and prints each one's median and mindoff's ratio to it. */
export async function compare(comparison: Comparison): Promise<void> {
  const { title, unit, higherIsBetter, contenders, isBaseline = false } = comparison;
  const rounds = Number(process.env["BENCH_ROUNDS"] ?? comparison.rounds ?? 5);
  const figures = new Map(contenders.map((contender) => [contender, [] as number[]]));
  let expected: { name: string; answer: unknown } | undefined;

  for (let round = 0; round < rounds; round++) {
    // Reversing the order each round spreads any drift of the machine over all of them.
    for (const contender of round % 2 === 0 ? contenders : contenders.toReversed()) {
      const { figure, answer } = await contender.run();
      expected ??= { name: contender.name, answer };
      if (!Bun.deepEquals(answer, expected.answer)) {
        const shown = [expected, { name: contender.name, answer }].map((each) =>
          Bun.inspect(each).slice(0, 2000),
        );
        throw new Error(`${title}: the answers differ.\n${shown.join("\n")}`);
      }
      figures.get(contender)?.push(figure);
    }
  }

  const [own = []] = figures.values();
  console.log(`\n${title} (median of ${rounds} alternating rounds)`);
  for (const [{ name }, theirs] of figures) {
    const line = `  ${name.padEnd(36)}${formatFigure(median(theirs)).padStart(10)} ${unit}`;
    const ratios = theirs.map(
      (figure, round) => ((own[round] ?? 0) / figure) ** (higherIsBetter === isBaseline ? -1 : 1),
    );
    console.log(
      theirs === own
        ? line
        : `${line}  ${isBaseline ? "its" : "mindoff's"} speed is ${describeRatios(ratios)}`,
    );
  }
}

function formatFigure(figure: number): string {
  return figure.toLocaleString("en", { maximumSignificantDigits: 3 });
}

function describeRatios(ratios: readonly number[]): string {
  const [middle, least, most] = [median(ratios), Math.min(...ratios), Math.max(...ratios)];
  return `${middle.toFixed(2)}× (${least.toFixed(2)} to ${most.toFixed(2)})`;
}
