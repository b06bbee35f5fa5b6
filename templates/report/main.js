// The page's scripts are joined into one module, with this one last.
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const allColumns = data.domains.flatMap(({ columns }) => columns);
const llcOf = new Map(data.llcs);
// A cache's CPUs are drawn together, however the machine numbers them.
const cpus = d3.sort(
  new Set(allColumns.flatMap((column) => column.cpus.map(([cpu]) => cpu))),
  (cpu) => llcOf.get(cpu) ?? 0,
  (cpu) => cpu,
);
const colour = intensityScale(data.domains);
const width = Math.max(640, byId("totals").clientWidth);

function describeSampling(intervals) {
  const lanes =
    "Each CPU shows up to four of its tracked tasks. The more a task sleeps, the thinner it is drawn.";
  if (intervals === 1) return lanes;
  return `${lanes} Placement is drawn for at least one interval in ${intervals}, the longest; swaps are drawn for all.`;
}

/** Draws the charts for a span of seconds, or for the whole run. */
function drawOverTime(span) {
  const [first, last] = span ?? [
    d3.min(allColumns, (each) => each.start),
    d3.max(allColumns, (each) => each.end),
  ];
  const domains = data.domains.map(({ domain, columns }) => ({
    domain,
    columns: columns.filter(({ start, end }) => end > first && start < last),
  }));
  const frame = {
    width,
    marginLeft: 45,
    marginRight: llcOf.size > 0 ? 55 : 20,
    x: { domain: [first, last], label: "time (s)" },
  };
  const { chart, every } = placementChart({ domains, labels: data.labels, cpus, llcOf, colour, frame });
  byId("placement").replaceChildren(chart);
  byId("series").replaceChildren(...seriesCharts(domains, data.fields, frame, drawOverTime));
  byId("sampling").textContent = describeSampling(every * data.stride);
  byId("reset").hidden = span === undefined;
}

document.title = data.title;
document.querySelector("h1").textContent = data.title;
byId("note").textContent = data.note;
for (const [name, description] of data.policies) {
  d3.select("#policies").append("dt").text(`Policy: ${name}`);
  d3.select("#policies").append("dd").attr("class", "caption").text(description);
}
if (!data.fields.includes("intensive")) byId("intensive-legend").remove();
byId("empty").hidden = allColumns.length > 0;
byId("over-time").hidden = allColumns.length === 0;
if (allColumns.length > 0) {
  byId("intensity-legend").append(Plot.legend({ color: colour, width: 280, ticks: 4, tickFormat: "~s" }));
  byId("reset").addEventListener("click", () => drawOverTime());
  drawOverTime();
}
byId("totals-heading").textContent = data.totals.heading;
byId("totals-caption").textContent = data.totals.caption;
if (data.totals.bars.length > 0) byId("totals").append(totalsChart(data.totals, width));
