// All keys on one page: how they stand, when their incidents were, and which are unlike their peers.

const LINES_LISTED = 100;
const KEYS_ON_TIMELINE = 30;
const STATES = ["critical", "warning", "silent", "paused", "warming up", "normal"];

/** A key's name, which opens its page if the report has one. */
function keyLink(key) {
  const view = report.keys.find((each) => each.key === key);
  const link = element(view ? "button" : "span", "link", key);
  if (view) link.addEventListener("click", () => choose(view));
  return link;
}

function fleetTimeline({ incidents, keys, lastRowTime }) {
  const lanes = [...new Set(incidents.map(({ key }) => key))].slice(0, KEYS_ON_TIMELINE);
  const shown = incidents.filter(({ key }) => lanes.includes(key));
  const timed = shown.every((each) => each.timed);
  const start = (each) => (timed ? each.opened : each.firstRow);
  const ends = shown.map((each) => (timed ? each.closed : each.lastRow) ?? start(each));
  const last = Math.max(...ends, ...(timed ? [lastRowTime] : lanes.map((lane) => keys.find(({ key }) => key === lane)?.rows ?? 0)));
  const first = Math.min(...shown.map(start));
  const edge = last + Math.max(1, (last - first) / 25);
  const isOpen = (each) => each.lastRow === undefined;
  const bar = (params, api) => {
    const each = shown[params.dataIndex];
    const [left, middle] = api.coord([api.value(0), api.value(2)]);
    const width = Math.max(3, api.coord([api.value(1), api.value(2)])[0] - left);
    const color = each.critical ? COLORS.red : COLORS.orange;
    return { type: "rect", shape: { x: left, y: middle - 5, width, height: 10 }, style: { fill: isOpen(each) ? color : "#fff", stroke: color, lineWidth: 1.5 } };
  };
  const describe = (each) => [each.key, `${tierOf(each)}, ${isOpen(each) ? "open" : "closed"}, severity ${number(each.severity)}`, each.culprits];
  return chart(50 + 18 * lanes.length, {
    useUTC: true,
    grid: { left: 170, right: 30, top: 6, bottom: 36 },
    tooltip: tooltip("item", (hit) => describe(shown[hit.dataIndex])),
    xAxis: { type: timed ? "time" : "value", name: timed ? "time, UTC" : "row", nameLocation: "middle", nameGap: 24, min: timed ? first - (edge - last) : 0, max: edge, axisLabel: { hideOverlap: true, showMaxLabel: false } },
    yAxis: { type: "category", inverse: true, data: lanes.map((unused, lane) => lane), axisLabel: { formatter: (lane) => lanes[lane], width: 160, overflow: "truncate", interval: 0 } },
    series: [{
      type: "custom",
      renderItem: bar,
      encode: { x: [0, 1], y: 2 },
      data: shown.map((each, place) => [start(each), isOpen(each) ? edge : ends[place], lanes.indexOf(each.key)]),
    }],
  });
}

/** A table of the keys that can be searched, and sorted by any heading. */
function keyTable(keys) {
  const orders = {
    State: () => 0,
    Key: byName,
    Rows: (a, b) => b.rows - a.rows,
    Incidents: (a, b) => b.incidents - a.incidents,
    Critical: (a, b) => b.critical - a.critical,
    Now: (a, b) => collator.compare(b.detail, a.detail),
  };
  const search = Object.assign(element("input"), { type: "search", id: "filter", placeholder: "Find a key, a state or a culprit", ariaLabel: "Find a key, a state or a culprit" });
  const listing = element("div", "listing");
  let order = "State";
  const fill = () => {
    const wanted = search.value.trim().toLowerCase();
    const found = keys.filter((line) => `${line.key} ${line.state} ${line.detail}`.toLowerCase().includes(wanted)).sort(orders[order]);
    const headings = Object.keys(orders).map((name) => {
      const heading = element("button", "link", name);
      heading.setAttribute("aria-pressed", name === order);
      heading.addEventListener("click", () => {
        order = name;
        fill();
      });
      return heading;
    });
    const cells = (line) => [element("span", `state s${STATES.indexOf(line.state)}`, line.state), keyLink(line.key), count(line.rows), count(line.incidents), count(line.critical), line.detail];
    listing.replaceChildren(
      table(headings, found.slice(0, LINES_LISTED).map(cells)),
      element("p", "", found.length > LINES_LISTED && `${count(found.length - LINES_LISTED)} more keys: search or sort to find them.`));
  };
  search.addEventListener("input", fill);
  fill();
  return element("div", "", search, listing);
}

function oddKeys({ odd, compared }) {
  if (compared === 0) return false;
  const cells = (each) => [keyLink(each.key), number(each.distance), count(each.peers), `${Object.keys(each.culprits).find((name) => each.culprits[name] === each.distance)} ${each.how}`];
  return card("Unlike their peers", `${count(odd.length)} of the ${count(compared)} keys that could be compared with others of their kind.`,
    odd.length > 0 && table(["Key", "Distance", "Peers", "Feature"], odd.map(cells)));
}

function fleetOverview(all) {
  const counts = STATES.map((state) => [state, all.keys.filter((line) => line.state === state).length]).filter(([, n]) => n > 0);
  const affected = all.keys.filter((line) => line.incidents > 0).length;
  const shortened = affected > KEYS_ON_TIMELINE ? ` Of ${count(affected)} keys with ${counted(all.incidentCount, "incident")}, the ${KEYS_ON_TIMELINE} with the gravest are shown.` : "";
  const caption = `Red is critical, and orange a warning. A filled bar is still open, and a hollow one has closed.${shortened}`;
  return [
    element("h2", "", "Overview"),
    element("p", "", `${counted(all.keys.length, "key")}: ${counts.map(([state, n]) => `${count(n)} ${state}`).join(", ")}`),
    all.incidents.length > 0 && card("Incidents of all keys", caption, fleetTimeline(all)),
    oddKeys(all),
    card("Keys", "The worst first. A heading sorts by its column.", keyTable(all.keys)),
  ].filter(Boolean);
}
