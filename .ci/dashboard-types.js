// Writes TypeScript that compiles only if the dashboards have the fields and values of Grafana's own types.
const fs = require("fs");

const dashboards = process.argv.slice(2).map((file) => JSON.parse(fs.readFileSync(file, "utf8")));
const panels = dashboards.flatMap((dashboard) => dashboard.panels);
const moduleOf = (panel) => panel.type.replaceAll("-", "");
const kinds = [...new Set(panels.map(moduleOf))].filter((kind) => kind !== "row");

for (const name of ["dashboard", "prometheus", ...kinds]) {
  console.log(`import * as ${name} from "@grafana/grafana-foundation-sdk/${name}";`);
}

// JSON holds an enum's constants as their strings, and Grafana fills in whatever is left out.
console.log(`
type Json<T> = T extends string ? \`\${T}\`
  : T extends (infer E)[] ? Json<E>[]
  : T extends object ? { [K in keyof T]?: Json<T[K]> }
  : T;`);

function check(value, type) {
  if (value !== undefined) {
    console.log(`(${JSON.stringify(value)}) satisfies Json<${type}>;`);
  }
}

for (const { panels: own, ...dashboard } of dashboards) {
  check(dashboard, "dashboard.Dashboard");
  for (const { targets = [], ...panel } of own) {
    check(panel, panel.type === "row" ? "dashboard.RowPanel" : "dashboard.Panel");
    targets.forEach((target) => check(target, "prometheus.Dataquery"));
    check(panel.options, `${moduleOf(panel)}.Options`);
    check(panel.fieldConfig?.defaults?.custom, `${moduleOf(panel)}.FieldConfig`);
  }
}
