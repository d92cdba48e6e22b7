// The list of keys, and the choice among them.

const KEYS_LISTED = 200;

const byId = (id) => document.getElementById(id);
const report = JSON.parse(byId("data").textContent);
const collator = new Intl.Collator("en", { numeric: true });
const byName = (a, b) => collator.compare(a.key, b.key);
const lastChange = (view) => view.history[view.history.length - 1]?.change ?? 0;
const ORDERS = {
  name: byName,
  incidents: (a, b) => b.incidents.count - a.incidents.count || ORDERS.alarms(a, b),
  alarms: (a, b) => b.scores.alarms - a.scores.alarms || byName(a, b),
  change: (a, b) => lastChange(b) - lastChange(a) || byName(a, b),
};
let current;

function matchingKeys() {
  const wanted = byId("search").value.trim().toLowerCase();
  const matches = (name) => name.toLowerCase().includes(wanted);
  return report.keys.filter((view) => matches(view.key) || view.model?.features.some(matches)).sort(ORDERS[byId("order").value]);
}

function listKeys() {
  const found = matchingKeys();
  const buttons = found.slice(0, KEYS_LISTED).map((view) => {
    const { alarms } = view.scores;
    const badge = (n, kind) => n > 0 && element("span", `badge ${kind}`, count(n));
    const button = element("button", "", element("span", "name", view.key), badge(view.incidents.count, ""), badge(alarms, "minor"));
    button.title = `${view.key}: ${counted(view.incidents.count, "incident")}, ${counted(alarms, "alarm")}`;
    button.setAttribute("aria-current", view === current);
    button.addEventListener("click", () => choose(view));
    return button;
  });
  byId("keys").replaceChildren(...buttons);
  byId("more").textContent = [
    found.length === 0 && "Nothing matches.",
    found.length > KEYS_LISTED && `${count(found.length - KEYS_LISTED)} more keys: search to find them.`,
    report.incomplete && "Not every key has a page here; spca report --key makes one for any.",
  ].filter(Boolean).join("\n");
}

/** Shows a key's page, or without one the overview. */
function show(view) {
  current = view;
  byId("detail").replaceChildren(...(view ? sections(view) : fleetOverview(report.overview)));
  byId("overview").setAttribute("aria-current", !view);
  drawCharts();
  listKeys();
}

function choose(view) {
  history.replaceState(null, "", `#${view ? new URLSearchParams({ key: view.key }) : ""}`);
  show(view);
  scrollTo(0, 0);
}

const linked = new URLSearchParams(location.hash.slice(1)).get("key");
byId("source").textContent = `${report.source}\n${counted(report.overview.keys.length || report.keys.length, "key")} · ${report.time}`;
byId("finder").hidden = report.keys.length === 1;
byId("search").addEventListener("input", listKeys);
byId("order").addEventListener("change", listKeys);
byId("overview").hidden = report.overview.keys.length < 2;
byId("overview").addEventListener("click", () => choose(undefined));
show(report.keys.find((view) => view.key === linked) ?? (byId("overview").hidden ? report.keys[0] : undefined));
