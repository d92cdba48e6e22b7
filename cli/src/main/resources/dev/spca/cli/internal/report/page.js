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
    button.addEventListener("click", () => {
      buttons.forEach((other) => other.setAttribute("aria-current", other === button));
      history.replaceState(null, "", `#${new URLSearchParams({ key: view.key })}`);
      show(view);
    });
    return button;
  });
  byId("keys").replaceChildren(...buttons);
  byId("more").textContent = [
    found.length === 0 && "Nothing matches.",
    found.length > KEYS_LISTED && `${count(found.length - KEYS_LISTED)} more keys: search to find them.`,
    report.incomplete && "There are more keys than this page holds; spca report --key chooses among them.",
  ].filter(Boolean).join("\n");
}

function show(view) {
  current = view;
  byId("detail").replaceChildren(...sections(view));
  drawCharts();
}

const linked = new URLSearchParams(location.hash.slice(1)).get("key");
byId("source").textContent = `${report.source}\n${counted(report.keys.length, "key")} · ${report.time}`;
byId("finder").hidden = report.keys.length === 1;
byId("search").addEventListener("input", listKeys);
byId("order").addEventListener("change", listKeys);
show(report.keys.find((view) => view.key === linked) ?? matchingKeys()[0]);
listKeys();
