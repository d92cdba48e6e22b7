// A key's incidents: when they were, and what their culprits read beside what the model expected.

const INCIDENTS_UNFOLDED = 3;
const ENDS = {
  "still open": { color: COLORS.red, meaning: "It was still open when the records ended." },
  recovered: { color: COLORS.green, meaning: "The rows went back to what they were before." },
  learned: { color: COLORS.orange, meaning: "The rows did not go back: the model has learned them as normal." },
  expired: { color: MUTED, meaning: "The key fell silent, so nothing is known of a recovery." },
};

const rowsOf = ({ firstRow, lastRow }) => (firstRow === lastRow ? `row ${count(firstRow)}` : `rows ${count(firstRow)}–${count(lastRow)}`);
const tierOf = ({ critical }) => (critical ? "critical" : "warning");
const blameOf = ({ culprits }) => culprits.map(({ name, share }) => `${name} ${percent(share, 0)}`).join(", ");

/** Each incident as a bar from its first row to its last, as high as its severity. */
function incidentTimeline({ incidents, scores, model }) {
  const { shown } = incidents;
  const last = Math.max(scores.points[scores.points.length - 1]?.at ?? (model?.rows || 0), ...shown.map((incident) => incident.lastRow));
  const highest = Math.max(...shown.map((incident) => incident.severity));
  const bar = (params, api) => {
    const [left, top] = api.coord([api.value(0), api.value(2)]);
    const width = Math.max(3, api.coord([api.value(1), api.value(2)])[0] - left);
    const height = Math.max(3, params.coordSys.y + params.coordSys.height - top);
    return { type: "rect", shape: { x: left, y: top, width, height }, style: { fill: api.visual("color"), opacity: 0.85 } };
  };
  const ends = Object.keys(ENDS).map((end) => [end, shown.filter((incident) => incident.end === end)]).filter(([, some]) => some.length > 0);
  const describe = (incident) => [`incident ${incident.id}, ${rowsOf(incident)}`, `${tierOf(incident)}, severity ${number(incident.severity)}, ${incident.end}`, blameOf(incident)];
  return chart(150, {
    grid: { ...PLOT, top: 28, right: 30 },
    legend: { right: 0, icon: "circle", itemWidth: 8, textStyle: { color: MUTED } },
    tooltip: tooltip("item", (hit) => describe(ends[hit.seriesIndex][1][hit.dataIndex])),
    xAxis: { ...stepAxis("row"), min: 0, max: last + last / 100 },
    yAxis: axis(highest > 20 ? "log" : "value", { splitNumber: 3 }, { formatter: precise }),
    series: ends.map(([name, some]) => ({
      type: "custom",
      name,
      color: ENDS[name].color,
      renderItem: bar,
      encode: { x: [0, 1], y: 2 },
      data: some.map((incident) => [incident.firstRow, incident.lastRow, incident.severity]),
    })),
  });
}

/** The rows before an incident have no times, and its culprits' charts must share one axis. */
const areDated = (culprits) => culprits.every(({ readings }) => readings.every(({ time }) => time !== undefined));

function culpritReadings({ name, share, readings }, dated) {
  const lines = [{ name: "reading", field: "value", color: COLORS.red }, { name: "expected", field: "expected", color: COLORS.blue }];
  const drawing = readings.length > 0 && curves(dated ? readings : readings.map(({ time, ...rest }) => rest), "row", lines, { format: (value) => number(value, 7) });
  return element("figure", "",
    element("figcaption", "", element("b", "", name), ` ${percent(share, 0)} of the blame`),
    drawing || element("div", "remark", "The scores have no readings of it."));
}

/** One line, which unfolds into the culprits' readings. They are drawn when they are first shown. */
function incidentDetails(incident, place) {
  const end = element("span", "end", incident.end);
  end.style.color = ENDS[incident.end].color;
  const facts = [rowsOf(incident), incident.opened !== undefined && moment(incident.opened), `severity ${number(incident.severity)}`];
  const details = element("details", incident.end === "still open" ? "still-open" : "",
    element("summary", "", element("b", "", `#${incident.id}`), element("span", `tier ${tierOf(incident)}`, tierOf(incident)), end, element("span", "", facts.filter(Boolean).join(" · ")), element("span", "blame", blameOf(incident))));
  const fill = () => details.append(
    element("p", "", ENDS[incident.end].meaning, incident.closed !== undefined && ` It closed at ${moment(incident.closed)}.`),
    element("div", "readings", ...incident.culprits.map((culprit) => culpritReadings(culprit, areDated(incident.culprits)))));
  if (place < INCIDENTS_UNFOLDED) {
    details.open = true;
    fill();
  } else {
    details.addEventListener("toggle", () => {
      fill();
      drawCharts();
    }, { once: true });
  }
  return details;
}

function incidents(view) {
  const { count: all, shown } = view.incidents;
  if (shown.length === 0) return false;
  const caption = [
    "Each bar is as high as its incident's severity. The list has the open and the critical first, with the culprits' readings beside what the model expected.",
    shown.length < all && `These are ${count(shown.length)} of ${count(all)}; spca report --key shows more of one key.`,
  ];
  return card("Incidents", caption.filter(Boolean).join(" "),
    element("div", "", incidentTimeline(view), element("div", "incidents", ...shown.map(incidentDetails))));
}
