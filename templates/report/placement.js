// Tasks on CPUs over time: the paper's Figure 6.
const INTENSIVE_COLOUR = "#6fa8dc";
/** About as many rectangles as a browser draws without a pause. */
const DRAWN_CELLS = 12_000;
/** With more swaps in view than this, their lines would hide the tasks. */
const LINKED_SWAPS = 60;

/** The least part of its lane that a sleeper fills. */
const THINNEST = 0.2;

/** Lengthens the shape that was last drawn under `key`, if `shape` only continues it. */
function extend(shapes, open, key, shape, isAlike = () => true) {
  const last = open.get(key);
  if (last !== undefined && last.next === shape.index && isAlike(last)) {
    Object.assign(last, { end: shape.end, next: shape.next });
  } else {
    shapes.push(shape);
    open.set(key, shape);
  }
}

const lengthOf = ({ start, end }) => end - start;

/** Groups neighbours until there are at most `most` groups, none of them too short to see. Columns differ in length. */
function groupsOf(columns, most) {
  // A little less, so that rounding does not decide.
  const least = (0.999 * d3.sum(columns, lengthOf)) / most;
  const groups = [];
  let filled = Infinity;
  for (const column of columns) {
    if (filled >= least) {
      groups.push([]);
      filled = 0;
    }
    groups.at(-1).push(column);
    filled += lengthOf(column);
  }
  return groups;
}

/** The rectangles for each group's longest column, with unbroken stays joined into one. */
function shapesOf(groupsByDomain, rowOf, rowHeight) {
  // The part of a row that tasks fill. Above and below it, an intensive CPU shows its colour.
  const filled = rowHeight > 30 ? 0.68 : 0.56;
  const stays = [];
  const bands = [];
  for (const groups of groupsByDomain) {
    const open = new Map();
    for (const [index, group] of groups.entries()) {
      const { intensive, cpus, awake } = d3.greatest(group, lengthOf);
      const when = { start: group[0].start, end: group.at(-1).end, index, next: index + 1 };
      for (const cpu of intensive) extend(bands, open, `${cpu}`, { ...when, row: rowOf.get(cpu) });
      for (const [cpu, ...packed] of cpus) {
        const lanes = packed.length / 2;
        for (let lane = 0; lane < lanes; lane++) {
          const [label, intensity] = packed.slice(2 * lane);
          const percent = awake[label] ?? 100;
          const middle = rowOf.get(cpu) + (1 - filled) / 2 + (filled * (lane + 0.5)) / lanes;
          const half = (Math.max(percent / 100, THINNEST) * filled) / lanes / 2;
          const stay = { ...when, cpu, label, intensity, percent, top: middle - half, bottom: middle + half };
          const isAlike = (last) =>
            Math.abs(last.intensity - intensity) <= 0.15 * intensity &&
            Math.abs(last.percent - percent) <= 15;
          extend(stays, open, `${cpu} ${lane}/${lanes} ${label}`, stay, isAlike);
        }
      }
    }
  }
  return { stays, bands };
}

function swapMarks(swaps, rowOf, rowHeight, pixelOf) {
  const [from, to] = ["from", "to"].map((side) => (swap) => rowOf.get(swap[side]) + 0.5);
  const few = swaps.length <= LINKED_SWAPS;
  const spots = d3
    .flatGroup(swaps, to, (swap) => (few ? swap.time : Math.round(pixelOf(swap.time) / 12)))
    .map(([, , group]) => ({ ...group[0], count: d3.sum(group, (swap) => swap.count) }));
  return [
    Plot.ruleX(few ? swaps : [], { x: "time", y1: from, y2: to, strokeOpacity: 0.5, clip: true }),
    Plot.dot(spots, {
      x: "time",
      y: to,
      symbol: "diamond2",
      r: few ? Math.min(4, rowHeight / 4) : 2.2,
      fill: "black",
      stroke: "white",
      strokeWidth: 0.6,
      ariaDescription: "swaps",
      title: (swap) =>
        `${swap.count} swap(s) to CPU ${swap.to}, from ${swap.time.toFixed(1)} s${swap.why ? `: ${swap.why}` : ""}`,
    }),
  ];
}

/** A rule between last-level caches, and each one's name in the margin. */
function cacheMarks(cpus, llcOf) {
  if (llcOf.size === 0) return [];
  const caches = d3.groups(d3.range(cpus.length), (row) => llcOf.get(cpus[row]));
  return [
    Plot.ruleY(caches.slice(1), { y: ([, rows]) => rows[0], strokeDasharray: "4 3" }),
    Plot.text(caches, {
      y: ([, rows]) => rows[0] + rows.length / 2,
      text: ([llc]) => `LLC ${llc}`,
      frameAnchor: "right",
      textAnchor: "start",
      dx: 6,
      ariaDescription: "caches",
    }),
  ];
}

export function intensityScale(domains) {
  let highest = 1;
  for (const { cpus } of domains.flatMap(({ columns }) => columns)) {
    for (const packed of cpus)
      highest = Math.max(highest, ...packed.filter((_, at) => at > 0 && at % 2 === 0));
  }
  return { type: "sqrt", scheme: "YlOrRd", domain: [0, highest], label: "intensity (cache lines per ms)" };
}

/** Returns the chart, and the most columns that a drawn one stands for. */
export function placementChart({ domains, labels, cpus, llcOf, colour, frame }) {
  const rowOf = new Map(cpus.map((cpu, row) => [cpu, row]));
  const rowHeight = Math.max(Math.min(44, 1100 / cpus.length), 6);
  const most = Math.max(8, Math.min(500, DRAWN_CELLS / cpus.length));
  const groupsByDomain = domains.map(({ columns }) => groupsOf(columns, most));
  const every = d3.max(groupsByDomain.flat(), (group) => group.length) ?? 1;
  const { stays, bands } = shapesOf(groupsByDomain, rowOf, rowHeight);

  const pixelOf = d3
    .scaleLinear(frame.x.domain, [frame.marginLeft, frame.width - frame.marginRight])
    .clamp(true);
  const hasRoom = ({ start, end, top, bottom, label }) =>
    (bottom - top) * rowHeight >= 10 && pixelOf(end) - pixelOf(start) > 6 * labels[label].length + 12;
  const [first, last] = frame.x.domain;
  const swaps = domains
    .flatMap(({ columns }) => columns.flatMap((column) => column.swaps))
    .filter(({ time }) => time >= first && time <= last);
  const labelled = cpus.filter((_, row) => row % Math.ceil(12 / rowHeight) === 0);

  const during = { x1: "start", x2: "end", clip: true };
  const chart = Plot.plot({
    ...frame,
    height: cpus.length * rowHeight + 55,
    marginTop: 20,
    marginBottom: 35,
    y: {
      domain: [cpus.length, 0],
      ticks: labelled.map((cpu) => rowOf.get(cpu) + 0.5),
      tickFormat: (row) => `${cpus[Math.floor(row)]}`,
      tickSize: 0,
      label: "CPU",
      labelAnchor: "top",
      labelArrow: false,
    },
    color: colour,
    marks: [
      Plot.rect(bands, {
        ...during,
        y1: ({ row }) => row + 0.02,
        y2: ({ row }) => row + 0.98,
        fill: INTENSIVE_COLOUR,
        ariaDescription: "intensive CPUs",
      }),
      Plot.rect(stays, {
        ...during,
        y1: "top",
        y2: "bottom",
        fill: "intensity",
        insetBottom: rowHeight > 30 ? 0.5 : 0,
        ariaDescription: "tasks",
        title: (stay) =>
          `${labels[stay.label]} on CPU ${stay.cpu}, intensity ${stay.intensity}${stay.percent < 100 ? `, awake ${stay.percent}% of the time` : ""}`,
      }),
      cacheMarks(cpus, llcOf),
      swapMarks(swaps, rowOf, rowHeight, pixelOf),
      Plot.text(stays.filter(hasRoom), {
        x: ({ start }) => Math.max(start, first),
        y: ({ top, bottom }) => (top + bottom) / 2,
        text: ({ label }) => labels[label],
        fill: ({ intensity }) => (intensity > 0.35 * colour.domain[1] ? "white" : "#333"),
        textAnchor: "start",
        dx: 8,
        pointerEvents: "none",
      }),
    ],
  });
  return { chart, every };
}
