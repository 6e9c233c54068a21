// This is a module of its own, so that the chart library is fetched only with the dashboard.
import { BarController, BarElement, CategoryScale, Chart, Legend, LinearScale, Tooltip } from 'chart.js';

Chart.register(BarController, BarElement, CategoryScale, LinearScale, Legend, Tooltip);
Chart.defaults.font.family = getComputedStyle(document.body).fontFamily;
Chart.defaults.color = '#4a5565';

export interface Bars {
  labels: string[];
  series: Record<string, number[]>;
  formats: { axis: (value: number) => string; exact: (value: number) => string };
  onPick: (index: number) => void;
}

const COLOURS = ['#0f5c73', '#e0922f'];

/** Draws a bar chart, and gives the function that removes it. */
export function drawBars(canvas: HTMLCanvasElement, { labels, series, formats, onPick }: Bars): () => void {
  const datasets = Object.entries(series).map(([label, data], index) => ({
    label,
    data,
    backgroundColor: COLOURS[index],
    borderRadius: 3,
    maxBarThickness: 44,
  }));
  const chart = new Chart(canvas, {
    type: 'bar',
    data: { labels, datasets },
    options: {
      animation: false,
      maintainAspectRatio: false,
      interaction: { mode: 'index', intersect: false },
      scales: {
        x: { grid: { display: false } },
        y: { ticks: { callback: (value) => formats.axis(Number(value)) } },
      },
      plugins: {
        legend: { display: datasets.length > 1, position: 'bottom', labels: { boxWidth: 12 } },
        tooltip: {
          callbacks: { label: ({ dataset, raw }) => `${dataset.label ?? ''}: ${formats.exact(Number(raw))}` },
        },
      },
      onClick: (_event, [bar]) => bar && onPick(bar.index),
    },
  });
  return () => chart.destroy();
}
