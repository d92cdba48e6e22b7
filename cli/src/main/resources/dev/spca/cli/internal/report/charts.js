// Each chart is a function from data to a box, which is drawn once it is in the page.

const COLORS = { blue: "#2f6fde", orange: "#e8862d", red: "#d1344b", green: "#1a9c84", violet: "#7a5cd6" };
const INK = "#1c2433";
const MUTED = "#626d80";
const RULE = "#edf0f5";
const CLASS_COLORS = [...Object.values(COLORS), "#8a5a3c", "#e07ab8", "#6b7688", "#a8a820", "#27b4d4"];
const HEAT_MAP_WINDOW = 30;
const ROW_PLOT_HEIGHT = 340;

const undrawn = [];
const drawn = [];

function chart(height, option) {
  const box = element("div", "chart");
  box.style.height = `${height}px`;
  undrawn.push({ box, option });
  return box;
}

/** Draws the new boxes, and frees the charts of those that have left the page. */
function drawCharts() {
  for (const old of drawn.splice(0)) {
    if (old.getDom().isConnected) drawn.push(old);
    else old.dispose();
  }
  const textStyle = { fontFamily: getComputedStyle(document.body).fontFamily };
  for (const { box, option } of undrawn.splice(0)) {
    const made = echarts.init(box, null, { renderer: "svg" });
    made.setOption({ animation: false, useUTC: true, textStyle, ...option });
    drawn.push(made);
  }
}

addEventListener("resize", () => drawn.forEach((made) => made.resize()));

/** ECharts reads a tooltip's string as HTML, so it is given elements. */
function tooltip(trigger, lines) {
  return {
    trigger,
    confine: true,
    textStyle: { fontSize: 12, color: INK },
    formatter: (hit) => element("div", "", ...lines([hit].flat()[0]).map((line) => element("div", "", line))),
  };
}

function axis(type, more = {}, label = {}) {
  return {
    type,
    axisLine: { show: false },
    axisTick: { show: false },
    splitLine: { show: type !== "category", lineStyle: { color: RULE } },
    axisLabel: { color: MUTED, fontSize: 11, hideOverlap: true, ...label },
    ...more,
  };
}

const shorten = (name, length) => ([...name].length > length ? `${[...name].slice(0, length - 1).join("")}…` : name);
const nameAxis = (names, more, label) =>
  axis("category", { data: names, ...more }, { color: INK, fontSize: 12, formatter: (name) => shorten(name, 20), ...label });
const stepAxis = (name) =>
  axis(
    "value",
    { min: ({ min, max }) => Math.max(0, min - (max - min) / 100), max: ({ min, max }) => max + (max - min) / 100, minInterval: 1, splitLine: { show: false }, name, nameLocation: "middle", nameGap: 22, nameTextStyle: { color: MUTED, fontSize: 11 } },
    { formatter: count, showMinLabel: false, showMaxLabel: false },
  );

/** Whether the points have times that run forward, and no misdated one would squeeze the rest into a dot. */
function runsByTime(points) {
  const gaps = points.slice(1).map((point, i) => point.time - points[i].time);
  const span = points[points.length - 1].time - points[0].time;
  return span > 0 && gaps.every((gap) => gap >= 0 && (gaps.length < 10 || gap < 0.999 * span));
}

/** The horizontal axis for points that are counted by `step`, and each point's place on it. */
function timeline(points, step) {
  if (!runsByTime(points)) return { xAxis: stepAxis(step), place: (point) => point.at };
  const formatter = { year: "{yyyy}", month: "{MMM} {yyyy}", day: "{MMM} {d}", hour: "{HH}:{mm}", minute: "{HH}:{mm}", second: "{HH}:{mm}:{ss}", millisecond: "{HH}:{mm}:{ss}.{SSS}" };
  const name = `time, from ${moment(points[0].time)}`;
  const xAxis = axis("time", { splitNumber: 5, splitLine: { show: false }, name, nameLocation: "middle", nameGap: 22, nameTextStyle: { color: MUTED, fontSize: 11 } }, { formatter });
  return { xAxis, place: (point) => point.time };
}

const whenOf = (point) => (point.time === undefined ? "" : `, ${moment(point.time)}`);
const PLOT = { left: 4, right: 22, top: 12, bottom: 18, containLabel: true };

/** Horizontal bars between a column of names and a column of values. */
function bars(names, values, format, colorOf, notes = []) {
  const reach = Math.max(...values.map(Math.abs));
  const rows = { inverse: true };
  const every = { interval: 0, hideOverlap: false };
  return chart(8 + 22 * names.length, {
    grid: { left: 4, right: 4, top: 4, bottom: 4, containLabel: true },
    tooltip: tooltip("item", (hit) => [names[hit.dataIndex], format(values[hit.dataIndex])]),
    xAxis: { type: "value", show: false, axisLabel: { show: false }, min: values.some((v) => v < 0) ? -reach : 0, max: reach },
    yAxis: [nameAxis(names, rows, every), axis("category", { ...rows, data: values.map((value, place) => format(value) + (notes[place] ?? "")) }, every)],
    series: {
      type: "bar",
      barWidth: 13,
      showBackground: true,
      backgroundStyle: { color: "#f4f6f9", borderRadius: 3 },
      data: values.map((value) => ({ value, itemStyle: { color: colorOf(value), borderRadius: 3 } })),
    },
  });
}

/** Each component's share as a step on top of those before it. */
function staircase(labels, shares) {
  const before = shares.map((share, k) => shares.slice(0, k).reduce((sum, earlier) => sum + earlier, 0));
  const bar = { type: "bar", stack: "all", barMaxWidth: 46 };
  return chart(200, {
    grid: { ...PLOT, top: 20, right: 4, bottom: 2 },
    tooltip: tooltip("axis", ({ dataIndex: k }) => [`${labels[k]}: ${percent(shares[k])}`, `in all: ${percent(before[k] + shares[k])}`]),
    xAxis: nameAxis(labels),
    yAxis: axis("value", { splitNumber: 4 }, { formatter: roundPercent }),
    series: [
      { ...bar, color: "#d5eee9", data: before },
      { ...bar, color: COLORS.green, data: shares, label: { show: labels.length <= 6, position: "top", color: INK, formatter: ({ value }) => percent(value) } },
    ],
  });
}

/** The eigenvalues' shares, of which the first few are those that the components cover. */
function scree(shares, covered) {
  const series = (name, color, wanted) => ({
    type: "bar",
    stack: "all",
    barMaxWidth: 46,
    name,
    color,
    label: { show: shares.length <= 8, position: "top", color: INK, fontSize: 11, formatter: ({ value }) => percent(value) },
    data: shares.map((share, k) => (wanted(k) ? share : null)),
  });
  const upTo = (k) => shares.slice(0, k + 1).reduce((sum, share) => sum + share, 0);
  return chart(ROW_PLOT_HEIGHT, {
    grid: { ...PLOT, top: 44, right: 4, bottom: 2 },
    legend: { right: 0, icon: "circle", itemWidth: 8, selectedMode: false, textStyle: { color: MUTED } },
    tooltip: tooltip("axis", ({ dataIndex: k }) => [`eigenvalue ${k + 1}: ${percent(shares[k])}`, `in all: ${percent(upTo(k))}`]),
    xAxis: nameAxis(shares.map((share, k) => `${k + 1}`)),
    yAxis: axis("value", { splitNumber: 4 }, { formatter: roundPercent }),
    series: [series("in the model", COLORS.green, (k) => k < covered), shares.length > covered && series("further", "#b4bdcc", (k) => k >= covered)].filter(Boolean),
  });
}

/** The rows in classes, by the first label that has only a few values; or else all in one. */
function classesOf({ labelNames, points }) {
  for (const column of labelNames.keys()) {
    const names = [...new Set(points.map((point) => point.labels[column]))].sort();
    if (names.length > 1 && names.length <= Math.min(CLASS_COLORS.length, points.length / 2)) {
      return names.map((name) => ({ name: name || "(empty)", points: points.filter((point) => point.labels[column] === name) }));
    }
  }
  return [{ points }];
}

/** The rows on two axes, each {name, of}, where `of` takes a row to its place. */
function rowPlot(rows, across, up) {
  const classes = classesOf(rows);
  const describe = (point) => [
    ...rows.labelNames.map((name, column) => `${name}: ${point.labels[column]}`),
    ...new Set([`line ${count(point.line)}`, ...[across, up].map(({ name, of }) => name !== "line" && `${name}: ${number(of(point))}`)].filter(Boolean)),
  ];
  const named = ({ name }, nameGap) =>
    axis("value", { scale: true, name, nameLocation: "middle", nameGap, nameTextStyle: { color: INK } }, { formatter: precise });
  return chart(ROW_PLOT_HEIGHT, {
    grid: { ...PLOT, left: 44, top: classes.length > 1 ? 34 : PLOT.top, bottom: 24 },
    legend: { show: classes.length > 1, type: "scroll", right: 0, icon: "circle", itemWidth: 8, textStyle: { color: MUTED }, formatter: (name) => shorten(name, 20) },
    tooltip: tooltip("item", (hit) => describe(classes[hit.seriesIndex].points[hit.dataIndex])),
    xAxis: named(across, 26),
    yAxis: named(up, 42),
    series: classes.map(({ name, points }, c) => ({
      type: "scatter",
      name,
      color: CLASS_COLORS[c],
      symbolSize: rows.points.length > 500 ? 5 : 8,
      progressive: 0,
      itemStyle: { opacity: 0.65 },
      data: points.map((point) => [across.of(point), up.of(point)]),
    })),
  });
}

/** Curves over rows or rounds; each is {name, field, color}, and those without values are left out. */
function curves(points, step, wanted, { logarithmic = false, format = precise } = {}) {
  const shown = (value) => value !== undefined && (!logarithmic || value > 0);
  const present = wanted.filter(({ field }) => points.some((point) => shown(point[field])));
  const describe = (point) => [
    `${step} ${count(point.at)}${whenOf(point)}`,
    ...present.filter(({ field }) => point[field] !== undefined).map(({ name, field }) => `${name}: ${format(point[field])}`),
  ];
  const { xAxis, place } = timeline(points, step);
  return (
    present.length > 0 &&
    chart(190, {
      grid: { ...PLOT, top: present.length > 1 ? 30 : PLOT.top },
      legend: { show: present.length > 1, right: 0, icon: "circle", itemWidth: 8, textStyle: { color: MUTED } },
      tooltip: tooltip("axis", (hit) => describe(points[hit.dataIndex])),
      xAxis,
      yAxis: axis(logarithmic ? "log" : "value", { scale: true, splitNumber: 4 }, { formatter: format }),
      series: present.map(({ name, field, color }) => ({
        type: "line",
        name,
        color,
        symbol: "circle",
        showSymbol: points.length < 30,
        lineStyle: { width: 1.8 },
        data: points.map((point) => [place(point), shown(point[field]) ? point[field] : null]),
      })),
    })
  );
}

function heatMap(model, labels) {
  const cells = model.components.flatMap((c, k) => c.features.map((feature, i) => [feature, k, c.loadings[i]]));
  const reach = cells.reduce((most, cell) => Math.max(most, Math.abs(cell[2])), 0) || 1;
  const scrolls = model.features.length > HEAT_MAP_WINDOW;
  const height = labels.length * (labels.length > 8 ? 18 : 32);
  const below = 16 + 5 * Math.min(20, model.features.reduce((most, name) => Math.max(most, name.length), 0));
  const stripes = { splitArea: { show: true, areaStyle: { color: ["#f7f8fb"] } } };
  return chart(36 + height + below + (scrolls ? 30 : 0), {
    grid: { left: 62, right: 8, top: 36, height },
    tooltip: tooltip("item", ({ value }) => [model.features[value[0]], `${labels[value[1]]}: ${signed(value[2])}`]),
    xAxis: nameAxis(model.features, {}, { rotate: 45, fontSize: 11, hideOverlap: false }),
    yAxis: nameAxis(labels, { inverse: true, ...stripes }),
    visualMap: {
      min: -reach,
      max: reach,
      orient: "horizontal",
      right: 0,
      top: 0,
      itemWidth: 9,
      text: [signed(reach), signed(-reach)],
      textStyle: { color: MUTED, fontSize: 11 },
      inRange: { color: [COLORS.orange, "#f7f8fb", COLORS.blue] },
    },
    dataZoom: scrolls ? [{ type: "slider", endValue: HEAT_MAP_WINDOW - 1, height: 16, bottom: 8, showDetail: false, showDataShadow: false, brushSelect: false }] : [],
    series: { type: "heatmap", progressive: 0, data: cells, itemStyle: { borderColor: "#fff", borderWidth: 1.5, borderRadius: 3 } },
  });
}

const culpritsOf = (point) => point.culprits.map(({ name, value }) => `${name} ${percent(value, 0)}`).join(", ");

function anomalyChart(scores) {
  const { points } = scores;
  const { xAxis, place } = timeline(points, "row");
  const positive = (value) => (value > 0 ? value : null);
  const anomalies = points.map((point) => [place(point), positive(point.anomaly), point.at]);
  const values = points.flatMap((point) => [point.anomaly, point.limit]).filter(positive);
  const spread = Math.max(...values) / Math.min(...values);
  const describe = (point) => [
    `row ${count(point.at)}${whenOf(point)}${point.alarm ? ": alarm" : ""}`,
    `anomaly ${number(point.anomaly)}, ${point.limit === undefined ? "warming up" : `limit ${number(point.limit)}`}`,
    point.alarm ? culpritsOf(point) : "",
  ];
  const line = { type: "line", showSymbol: false, emphasis: { disabled: true } };
  const strongest = scores.strongest[0];
  return chart(236, {
    grid: { ...PLOT, top: 40, right: 30 },
    legend: { right: 0, icon: "circle", itemWidth: 8, textStyle: { color: MUTED } },
    tooltip: tooltip("axis", (hit) => describe(points.find((point) => point.at === hit.value[2]))),
    xAxis,
    yAxis: axis(spread > 20 ? "log" : "value", { splitNumber: 4 }, { formatter: precise }),
    dataZoom: [{ type: "inside", zoomOnMouseWheel: "shift", filterMode: "none" }],
    series: [
      !scores.alarmsOnly && { ...line, name: "anomaly", color: "#7f9fd6", lineStyle: { width: 1 }, data: anomalies },
      { ...line, name: "limit", color: INK, step: "end", lineStyle: { width: 1.2, type: "dashed" }, data: points.map((point) => [place(point), positive(point.limit), point.at]) },
      {
        type: "scatter",
        name: "alarm",
        color: COLORS.red,
        symbolSize: 6,
        z: 5,
        data: points.filter((point) => point.alarm).map((point) => ({
          value: [place(point), point.anomaly, point.at],
          label: point.at === strongest.at && point.culprits.length > 0
            ? { show: true, position: "top", color: COLORS.red, fontWeight: 600, formatter: () => shorten(point.culprits[0].name, 20) }
            : undefined,
        })),
      },
    ].filter(Boolean),
  });
}
