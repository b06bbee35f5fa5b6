// What the policy found and did, over time.
const SERIES = { predicted: "predicted number", listed: "intensive CPUs" };

/** Lets a drag across the chart choose a span of time. */
function withZoom(chart, zoom) {
  const [x, y] = [chart.scale("x"), chart.scale("y")];
  const brush = d3
    .brushX()
    .extent(d3.transpose([x.range, d3.extent(y.range)]))
    .on("end", ({ selection }) => selection && zoom(selection.map(x.invert)));
  d3.select(chart).append("g").call(brush);
  return chart;
}

/** Each column as its two corners. A level is measured during its interval, and holds across it. */
function corners(columns) {
  return columns.flatMap((column) => [column.start, column.end].map((time) => ({ ...column, time })));
}

function levelChart(columns, frame) {
  const points = corners(columns);
  return Plot.plot({
    ...frame,
    height: 130,
    y: { label: "level (Equation 1)", zero: true, nice: true, grid: true, ticks: 4 },
    marks: [
      Plot.areaY(points, { x: "time", y1: "lowestLevel", y2: "highestLevel", fill: "#ccc", clip: true }),
      Plot.lineY(points, { x: "time", y: "level", clip: true }),
    ],
  });
}

function countChart(columns, frame) {
  // A decision holds from the end of its interval onwards.
  const line = (field, style) =>
    Plot.lineY(columns, {
      x: "end",
      y: field,
      stroke: () => SERIES[field],
      curve: "step-after",
      ...style,
    });
  const most = d3.max(columns, (column) => Math.max(column.predicted, column.listed)) ?? 0;
  const top = Math.max(1, Math.ceil(most));
  return Plot.plot({
    ...frame,
    height: 130,
    y: { label: "CPUs", domain: [0, top], grid: true, ticks: Math.min(top, 4), tickFormat: "d" },
    color: COUNT_COLOURS,
    marks: [line("listed", { strokeWidth: 5 }), line("predicted", { strokeWidth: 1.5 })],
  });
}

const COUNT_COLOURS = { domain: Object.values(SERIES), range: ["#b2182b", "#6fa8dc"] };

function actionChart(columns, frame) {
  const count = ({ swaps }) => d3.sum(swaps, (swap) => swap.count);
  const top = Math.max(1, d3.max(columns, count) ?? 0);
  return Plot.plot({
    ...frame,
    height: 130,
    y: { label: "swaps and moves", domain: [0, top], grid: true, ticks: Math.min(top, 4), tickFormat: "d" },
    marks: [Plot.ruleX(columns, { x: "end", y: count, strokeWidth: 2 })],
  });
}

/** `fields` are those that the policy's decisions have. */
export function seriesCharts(domains, fields, frame, zoom) {
  const hasCounts = fields.includes("predicted") || fields.includes("intensive");
  const kinds = [...(fields.includes("levelPpm") ? [levelChart] : []), hasCounts ? countChart : actionChart];
  const charts = domains.flatMap(({ domain, columns }) => [
    ...(domains.length > 1 ? [d3.create("h3").text(`Domain ${domain}`).node()] : []),
    ...kinds.map((chart) => withZoom(chart(columns, frame), zoom)),
  ]);
  return hasCounts ? [...charts, Plot.legend({ color: COUNT_COLOURS })] : charts;
}
