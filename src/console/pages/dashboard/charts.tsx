// Chartist draws the charts. To a screen reader or a keyboard each is one picture, and its table has the links.
import {
  autoScaleAxis,
  axisGrid,
  axisLabels,
  bar,
  cartesianAxes,
  chart,
  fixedScaleAxis,
  line,
  node,
  stepAxis,
  type ChartConfig,
  type SceneNode,
} from 'chartist';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { go } from '../../hooks/location.ts';

export interface Series {
  name: string;
  /** The CSS class of its colour. */
  colour: string;
  /** Has one value for each label. `to` is the page behind it. */
  values: { value: number; to?: string }[];
  isLine?: boolean;
}

export interface ChartProps {
  title: string;
  labels: string[];
  series: Series[];
  format: (value: number) => string;
}

const dataOf = ({ labels, series }: ChartProps): ChartConfig['data'] => ({
  labels,
  series: series.map(({ colour, values }) => ({ className: colour, data: values.map(({ value }) => value) })),
});

/** Puts each bar in a group with its tooltip and its page, and with the text that `noteAt` gives for its end. */
function decorating(
  { labels, series, format }: ChartProps,
  barPx: number,
  noteAt?: (seriesIndex: number, valueIndex: number) => string | null,
): ChartConfig['on'] {
  return {
    compose: (current: SceneNode) => {
      if (current.role !== 'bar') return undefined;
      const { seriesIndex, valueIndex, x2, y2 } = current.ctx;
      const { name = '', values = [] } = series[seriesIndex] ?? {};
      const { value = 0, to } = values[valueIndex] ?? {};
      const tooltip = `${labels[valueIndex] ?? ''}, ${name.toLowerCase()}: ${format(value)}`;
      const group = node('g', { 'data-to': to, 'stroke-width': barPx })
        .append(node('title').text(tooltip))
        .append(current);
      const note = noteAt?.(seriesIndex, valueIndex);
      return note ? group.append(node('text', { x: x2 + 5, y: y2 + 4 }, 'value').text(note)) : group;
    },
  };
}

function follow({ target }: MouseEvent): void {
  const to = (target as Element).closest('[data-to]')?.getAttribute('data-to');
  if (to) go(to);
}

function Chart({ configAt, ...props }: ChartProps & { configAt: (width: number) => ChartConfig }): VNode {
  const element = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const container = element.current;
    if (!container) return undefined;
    // The number of labels and the width of the bars depend on the room, so each new width gets a new chart.
    let width = container.clientWidth;
    let drawn = chart(container, configAt(width));
    const resizing = new ResizeObserver(() => {
      if (container.clientWidth === width) return;
      drawn.destroy();
      drawn = chart(container, configAt((width = container.clientWidth)));
    });
    resizing.observe(container);
    return () => {
      resizing.disconnect();
      drawn.destroy();
    };
  }, [JSON.stringify(props)]);
  return (
    <>
      <small class="legend">
        {props.series.map(({ name, colour, isLine }) => (
          <span key={name}>
            <i class={`${colour} ${isLine ? 'thin' : ''}`} /> {name}
          </span>
        ))}
      </small>
      <div
        ref={element}
        class="chart"
        role="img"
        aria-label={`Chart: ${props.title}. A table follows.`}
        onClick={follow}
      />
    </>
  );
}

const BAR_PX = 12;

const shortened = (label: string): string => (label.length > 30 ? `${label.slice(0, 29)}…` : label);

/** Bars that lie across, each with its figure at its end. A stack has only its sum there. */
export function Bars({ isStacked = false, ...props }: ChartProps & { isStacked?: boolean }): VNode {
  // Chartist counts rows, and the bars of a row, from the bottom.
  const series = props.series.map((each) => ({ ...each, values: each.values.toReversed() }));
  const drawn = {
    ...props,
    labels: props.labels.toReversed(),
    series: isStacked ? series : series.toReversed(),
  };
  const valuesAt = (row: number): number[] => drawn.series.map(({ values }) => values[row]?.value ?? 0);
  const sumAt = (row: number): number => valuesAt(row).reduce((sum, value) => sum + value, 0);
  const high = Math.max(
    1,
    ...drawn.labels.flatMap((_label, row) => (isStacked ? sumAt(row) : valuesAt(row))),
  );
  const noteAt = (position: number, row: number): string | null =>
    !isStacked
      ? props.format(valuesAt(row)[position] ?? 0)
      : position === series.length - 1
        ? props.format(sumAt(row))
        : null;
  const configAt = (width: number): ChartConfig => ({
    data: dataOf(drawn),
    height: drawn.labels.length * (isStacked || series.length === 1 ? 32 : 40),
    padding: { top: 0, right: 58, bottom: 0, left: 0 },
    labels: 'svg',
    axes: cartesianAxes(
      [
        {
          id: 'row',
          side: 'left',
          type: stepAxis(),
          ticks: drawn.labels.map(shortened),
          offset: width < 400 ? 112 : 150,
        },
        { id: 'value', side: 'bottom', type: fixedScaleAxis(), low: 0, high, offset: 0 },
      ],
      { normalize: { multi: 'x' } },
    ),
    layers: [
      bar({ horizontalBars: true, stackBars: isStacked, seriesBarDistance: BAR_PX + 2 }),
      axisLabels({ axes: ['row'], align: { vertical: 'middle' } }),
    ],
    on: decorating(drawn, BAR_PX, noteAt),
  });
  return <Chart {...props} configAt={configAt} />;
}

/** Upright bars over time, and lines to hold them against. */
export function Columns(props: ChartProps): VNode {
  const { labels, series, format } = props;
  const positionsOf = (isLine: boolean): number[] =>
    series.flatMap((each, position) => ((each.isLine ?? false) === isLine ? position : []));
  function configAt(width: number): ChartConfig {
    const step = (width - 56) / labels.length;
    const barPx = Math.max(1, Math.min(26, Math.floor((0.75 * step) / positionsOf(false).length)));
    const labelEvery = Math.ceil(44 / step);
    return {
      data: dataOf(props),
      height: width < 500 ? 210 : 260,
      padding: { top: 10, right: 4, bottom: 0, left: 0 },
      labels: 'svg',
      axes: cartesianAxes([
        {
          id: 'time',
          side: 'bottom',
          type: stepAxis(),
          ticks: labels,
          offset: 34,
          labelAlign: { horizontal: 'middle' },
          labelTransform: (label, position) => (position % labelEvery === 0 ? label : null),
        },
        {
          id: 'value',
          side: 'left',
          type: autoScaleAxis(),
          low: 0,
          offset: 52,
          scaleMinSpace: 36,
          onlyInteger: true,
          labelOffset: { x: 0, y: 6 },
          labelTransform: (value) => format(Number(value)),
        },
      ]),
      layers: [
        axisGrid({ axes: ['value'] }),
        bar({ series: positionsOf(false), seriesBarDistance: barPx + 1 }),
        line({ series: positionsOf(true), align: 'center', lineSmooth: false }),
        axisLabels(),
      ],
      on: decorating(props, barPx),
    };
  }
  return <Chart {...props} configAt={configAt} />;
}
