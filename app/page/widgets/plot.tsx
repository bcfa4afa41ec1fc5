import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type UPlot from "uplot";
import { formatNumber } from "../../view/numbers.ts";

const COLOURS = ["#6ad7a8", "#f7d154", "#79b0ff", "#ff8f7a", "#c99bff", "#5fd4e6", "#f590c8", "#b8c26a"];
const HEIGHT = 140;

interface PlotProps {
  description: string;
  across: string;
  labels: string[];
  /** The abscissae, and then each series. */
  data: number[][];
  /** Shades what lies between the curve and 0. */
  filled?: boolean;
}

function optionsFor({ across, labels, filled }: PlotProps, width: number): UPlot.Options {
  const axis: UPlot.Axis = {
    stroke: "#98a1b3",
    font: "11px Inter, system-ui, sans-serif",
    grid: { stroke: "#272d3a", width: 1 },
    ticks: { show: false },
    values: (_, ticks) =>
      ticks.map((tick) => formatNumber(Math.abs(tick) < 1e-9 * (ticks[1] - ticks[0]) ? 0 : tick, 6)),
  };
  const value = (_: UPlot, number: number | null): string => (number === null ? "" : formatNumber(number));
  return {
    width,
    height: HEIGHT,
    padding: [8, 14, 0, 0],
    scales: { x: { time: false } },
    cursor: { drag: { x: false, y: false }, y: false },
    axes: [
      { ...axis, size: 22, space: 60 },
      { ...axis, space: 24, size: (_, texts) => 14 + 6.5 * Math.max(3, ...(texts ?? []).map(({ length }) => length)) },
    ],
    series: [
      { label: across, value },
      ...labels.map((label, i) => {
        const stroke = COLOURS[i % COLOURS.length];
        return {
          label,
          value,
          stroke,
          width: 1.75,
          points: { show: false },
          ...(filled && { fill: `${stroke}22`, fillTo: 0 }),
        };
      }),
    ],
  };
}

/** A POSIX locale can give the browser a malformed language tag, "en-US@posix", on which uPlot throws as it loads. */
async function loadChart(): Promise<typeof UPlot> {
  try {
    Intl.getCanonicalLocales(navigator.language);
  } catch {
    Object.defineProperty(navigator, "language", { value: "en", configurable: true });
  }
  return (await import("uplot")).default;
}

export function Plot(props: PlotProps): JSX.Element {
  const holder = useRef<HTMLDivElement>(null);
  const [chart, setChart] = useState<UPlot>();
  const key = JSON.stringify(props.labels);
  useEffect(() => {
    const element = holder.current!;
    const made = loadChart().then((Chart) => {
      const plot = new Chart(optionsFor(props, element.clientWidth), props.data as UPlot.AlignedData, element);
      const resizes = new ResizeObserver(() => plot.setSize({ width: element.clientWidth, height: HEIGHT }));
      resizes.observe(element);
      setChart(plot);
      return { plot, resizes };
    });
    return () =>
      void made.then(({ plot, resizes }) => {
        resizes.disconnect();
        plot.destroy();
      });
  }, [key]);
  useEffect(() => {
    if (chart?.series.length === props.data.length) chart.setData(props.data as UPlot.AlignedData);
  }, [chart, props.data]);
  return <div class="plot" ref={holder} role="img" aria-label={props.description} />;
}
