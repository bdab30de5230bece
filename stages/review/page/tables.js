const tenths = (value) => value.toFixed(1);
const signed = (value) => (value < 0 ? "−" : "+") + tenths(Math.abs(value));

function table(className, headings, rows) {
  if (rows.length === 0) return "";
  const row = ([first, ...rest]) =>
    element("tr", {}, element("th", { scope: "row" }, ...[first].flat()), ...rest.map((cell) => element("td", {}, cell)));
  const head = element("tr", {}, ...headings.map((heading) => element("th", { scope: "col" }, heading)));
  const whole = element("table", { className }, element("thead", {}, head), element("tbody", {}, ...rows.map(row)));
  return element("div", { className: "scrolls" }, whole);
}

function easeTable(rows) {
  const moved = (cm) => (cm ? element("small", {}, `taken ${Math.abs(cm)} cm ${cm > 0 ? "higher" : "lower"}`) : "");
  return table("ease", ["Girth, cm", "Body", "Garment", "Ease", "Needed", "Fit"], rows.map((row) => [
    [row.place, moved(row.taken_higher_cm)],
    tenths(row.body_cm),
    tenths(row.garment_cm),
    element("b", {}, signed(row.ease_cm)),
    tenths(row.needed_cm),
    element("span", { className: `verdict ${row.verdict}` }, row.verdict),
  ]));
}

function hemTable(rows) {
  const where = ({ above_landmark_cm: cm, landmark }) =>
    element("small", {}, Math.abs(cm) < 0.5 ? `at the ${landmark}` : `${Math.abs(cm).toFixed(0)} cm ${cm > 0 ? "above" : "below"} the ${landmark}`);
  return table("hems", ["From the floor, cm", "Front", "Back", "Lowest", "Highest"], rows.map((row) =>
    [[row.name, where(row)], ...[row.front_cm, row.back_cm, row.lowest_cm, row.highest_cm].map(tenths)]));
}

function summaryTable(summary) {
  const rows = [
    [["Strain, % of the limit", element("small", {}, `peak stretch ${tenths(summary.peak_stretch_percent)}%`)],
      summary.mean_strain_percent_of_limit.toFixed(0), summary.peak_strain_percent_of_limit.toFixed(0)],
  ];
  if ("mean_pressure_pa" in summary) {
    rows.push(["Tension, N/m", tenths(summary.mean_tension_n_per_m), tenths(summary.peak_tension_n_per_m)],
      ["Pressure, Pa", summary.mean_pressure_pa.toFixed(0), summary.peak_pressure_pa.toFixed(0)]);
  }
  if ("mean_distance_mm" in summary) {
    const touching = element("small", {}, `${summary.touching_percent.toFixed(0)}% of the cloth touches`);
    rows.push([["Distance from the skin, mm", touching], summary.mean_distance_mm.toFixed(0), ""]);
  }
  return table("summary", ["Over the cloth", "Mean", "Peak"], rows);
}

function legend(scale, colours, garments) {
  const limits = [...new Set(garments.flatMap((garment) => garment.strain_limit_percent))].sort((a, b) => a - b);
  const isStrain = scale.key === "strain";
  const bar = element("div", { className: "bar" });
  bar.style.background = `linear-gradient(90deg, ${colours.map((rgb) => `rgb(${rgb.map((c) => Math.round(255 * c))})`)})`;
  const tick = (stop) => `${stop}` + (isStrain && limits.length === 1 ? `\n${+((stop * limits[0]) / 100).toFixed(1)}%` : "");
  const more = !isStrain ? "" : limits.length === 1 ? "; the second row is the stretch itself" : `; the limits are ${limits.join("%, ")}% stretch`;
  return element("div", { className: "legend" },
    element("p", {}, element("b", {}, `${scale.title}, ${scale.unit}.`), ` ${scale.meaning}${more}.`),
    bar,
    element("div", { className: "ticks" }, ...scale.stops.map((stop) => element("span", {}, tick(stop)))));
}

function readingOf(scale, level) {
  const at = level * (scale.stops.length - 1);
  const stop = Math.min(Math.floor(at), scale.stops.length - 2);
  const value = scale.stops[stop] + (scale.stops[stop + 1] - scale.stops[stop]) * (at - stop);
  const rises = scale.stops[1] > scale.stops[0];
  const beyond = level === 1 ? (rises ? "≥ " : "≤ ") : level === 0 && !rises ? "≥ " : "";
  return `${beyond}${+value.toPrecision(2)} ${scale.unit}`.replace(" %", "%");
}
