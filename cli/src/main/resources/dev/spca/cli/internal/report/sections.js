// The parts of one key's page. Each is left out when the key has nothing for it.

const BARS_SHOWN = 12;

const labelsOf = (model) => model.components.map((c, k) => `${model.canonical ? "Pair" : "PC"} ${k + 1}`);

function heading({ key, model }) {
  const facts = model
    ? [model.algorithm, `λ ${number(model.lambda)}`, model.status, model.gap !== undefined && `gap ${number(model.gap)}`]
    : ["No model"];
  return element("header", "", element("h2", "", key), element("p", "", facts.filter(Boolean).join(" · ")));
}

function tiles({ model, scores, incidents, rejections }) {
  const tile = (label, value, className = "") =>
    element("div", `tile ${className}`, element("span", "", label), element("b", "", value));
  const rejected = rejections.reduce((sum, rejection) => sum + rejection.count, 0);
  return group(
    "row",
    model && tile("Rows", count(model.rows)),
    model && tile("Features in use", `${count(model.activeFeatures)} of ${count(model.allFeatures)}`),
    model && !model.canonical && tile("Variance explained", percent(model.components.reduce((sum, c) => sum + c.strength, 0))),
    model?.keptVariance !== undefined && tile("Kept variance", percent(model.keptVariance)),
    incidents.count > 0 && tile("Incidents", count(incidents.count), "alarm"),
    scores.rows > 0 && tile("Alarms", count(scores.alarms), scores.alarms > 0 ? "alarm" : ""),
    rejected > 0 && tile("Rows set aside", count(rejected)),
  );
}

function anomalies({ scores }) {
  if (scores.points.length === 0) return false;
  const caption = [
    scores.alarmsOnly ? "Only alarms and incidents were recorded; --scores all records every row." : "How far each row lies from the model.",
    scores.thinning > 1 && `Each point is the highest of ${count(scores.thinning)}.`,
    scores.points.every((point) => point.limit === undefined) && "The model is still warming up.",
  ];
  const { culprits } = scores;
  return group(
    "row",
    card("Anomaly", caption.filter(Boolean).join(" "), anomalyChart(scores), "wide"),
    culprits.length > 0 &&
      card("Culprits", "Alarms in which each feature contributed most.",
        bars(culprits.map((c) => c.name), culprits.map((c) => c.value), count, () => COLORS.red)),
  );
}

function components({ model }) {
  if (!model) return false;
  const labels = labelsOf(model);
  const cards = model.components.map((component, k) => {
    const names = component.features.slice(0, BARS_SHOWN).map((feature) => model.features[feature]);
    const chosen = (component.chosen ?? []).map((share) => ` · ${Math.round(100 * share)}%`);
    const caption = [
      model.canonical ? `Correlation ${component.strength.toFixed(3)}` : `${percent(component.strength)} of the variance`,
      component.noise ? "only noise" : counted(component.size, "feature") + (component.size > names.length ? `, top ${names.length}` : ""),
      chosen.length > 0 && `stability ${component.stability.toFixed(2)}, with the share of resamples that chose each feature`,
    ].filter(Boolean);
    const colorOf = (value) => (value < 0 ? COLORS.orange : COLORS.blue);
    if (component.noise) return card(labels[k], caption.join(" · "), element("div", "remark", "It is no group of related features. Fewer components would do."));
    return card(labels[k], caption.join(" · "), names.length > 0 && bars(names, component.loadings.slice(0, BARS_SHOWN), signed, colorOf, chosen));
  });
  return group("grid", ...cards);
}

function overview({ model }) {
  if (!model || model.features.length === 0) return false;
  const labels = labelsOf(model);
  const strengths = model.components.map((component) => component.strength);
  const shown = model.features.length < model.groupedFeatures
    ? `The ${count(model.features.length)} weightiest of ${count(model.groupedFeatures)} features in use`
    : "Every feature in use";
  const noise = model.components.some((component) => component.noise) ? " Noise is left blank." : "";
  return group(
    "row",
    card("Loadings", `${shown}, grouped by component.${noise}`, heatMap(model, labels), "wide"),
    model.canonical
      ? card("Correlations", "Between the two sides of each pair.", bars(labels, strengths, number, () => COLORS.green))
      : card("Explained variance", "What each component adds to those before it.", staircase(labels, strengths)),
  );
}

/** The plot of the rows, under a choice of its two axes. A single component is shown by line. */
function rowsOnComponents({ model, rows }) {
  const size = Math.min(...rows.points.map((point) => point.scores.length));
  const axes = [
    ...Array.from({ length: size }, (unused, k) => ({ name: `PC ${k + 1}${model?.components[k]?.noise ? " (noise)" : ""}`, of: (point) => point.scores[k] })),
    { name: "line", of: (point) => point.line },
  ];
  const plot = element("div", "");
  const choices = [["Across", size > 1 ? 0 : 1], ["Up", size > 1 ? 1 : 0]].map(([label, first]) => {
    const select = element("select", "", ...axes.map(({ name }) => element("option", "", name)));
    select.selectedIndex = first;
    select.addEventListener("change", () => {
      fill();
      drawCharts();
    });
    return { select, control: element("label", "", label, select) };
  });
  const fill = () => plot.replaceChildren(rowPlot(rows, ...choices.map(({ select }) => axes[select.selectedIndex])));
  fill();
  const caption = rows.points.length < rows.rows
    ? `A sample of ${count(rows.points.length)} of the ${count(rows.rows)} rows, with the outermost.`
    : `${counted(rows.rows, "row")}, scored by one model.`;
  return card("Rows", caption, element("div", "", element("div", "choices", ...choices.map(({ control }) => control)), plot), "wide");
}

function structure(view) {
  const { model, rows } = view;
  return group(
    "row",
    rows && rowsOnComponents(view),
    model?.eigenvalues.length > 0 &&
      card("Scree plot", "Each dense component's share of the variance. Where they level off, more components add little.",
        scree(model.eigenvalues, model.components.length)),
  );
}

function plotted(title, caption, box) {
  return box && card(title, caption, box);
}

function learning({ history }) {
  const over = (wanted, style) => history.length > 1 && curves(history, "row", wanted, style);
  return group(
    "grid",
    plotted("Average regret", "Loss per row beyond the best model in hindsight.",
      over([{ name: "average regret", field: "averageRegret", color: COLORS.violet }])),
    plotted("Subspace change", "How far each estimate moved; a peak is drift.",
      over([{ name: "change", field: "change", color: COLORS.blue }, { name: "error", field: "error", color: COLORS.orange }])),
    plotted("Explained variance over time", "The share that all components explain.",
      over([{ name: "explained", field: "explained", color: COLORS.green }], { format: roundPercent })),
  );
}

function convergence({ rounds }) {
  if (rounds.length === 0) return false;
  const last = rounds[rounds.length - 1];
  const measures = [
    { name: "residual", field: "residual", color: COLORS.blue },
    { name: "consensus error", field: "consensusError", color: COLORS.orange },
    { name: "feasibility", field: "feasibility", color: COLORS.green },
  ];
  const effort = `${counted(last.at, "round")}, ${number(last.bytesSent / 1e6)} MB sent by the sites.`;
  if (rounds.length === 1) {
    const reached = [{ name: "objective", field: "objective" }, ...measures].filter(({ field }) => last[field] !== undefined);
    return card("Convergence", effort, table(["Measure", "At the end"], reached.map(({ name, field }) => [name, precise(last[field])])));
  }
  return group(
    "grid",
    plotted("Convergence", effort, curves(rounds, "round", measures, { logarithmic: true })),
    plotted("Objective", "In the algorithm's own terms.",
      curves(rounds, "round", [{ name: "objective", field: "objective", color: COLORS.violet }])),
  );
}

function penalties({ path }) {
  const rows = path.map((point) => [number(point.lambda), count(point.features), percent(point.explained)]);
  return rows.length > 0 && card("Penalty path", "What each --lambda would give.", table(["λ", "Features", "Variance explained"], rows));
}

function notableRows({ scores, rejections }) {
  const timed = scores.strongest.some((p) => p.time !== undefined);
  const when = (p) => (timed ? [p.time === undefined ? "" : moment(p.time)] : []);
  const alarms = scores.strongest.map((p) => [count(p.at), ...when(p), number(p.anomaly), number(p.limit), culpritsOf(p)]);
  const causes = rejections.map((r) => [r.cause, count(r.count), r.example]);
  return group(
    "row",
    alarms.length > 0 &&
      card("Strongest alarms", "With the share of the anomaly that correcting each feature would remove.",
        table(["Row", ...(timed ? ["Time"] : []), "Anomaly", "Limit", "Culprits"], alarms)),
    causes.length > 0 && card("Rows set aside", "They left the model untouched.", table(["Cause", "Rows", "The first"], causes)),
  );
}

function sections(view) {
  const notes = view.notes.map((note) => element("p", "note", note));
  const parts = [tiles, incidents, anomalies, components, overview, structure, learning, convergence, penalties, notableRows].map((part) => part(view));
  return [heading(view), ...notes, ...parts].filter(Boolean);
}
