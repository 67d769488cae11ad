// Draws the page's data. Every text goes in through textContent, so none is ever read as markup.
(() => {
  "use strict";
  const page = JSON.parse(document.getElementById("data").textContent);
  // Okabe and Ito's colours, which stay apart under colour blindness.
  const palette = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#000000"];
  const colour = (index) => (index < 0 ? "#6b7280" : palette[index % palette.length]);
  const brief = (value, digits) => (value == null ? "" : String(Number(value.toPrecision(digits))));

  function add(parent, tag, kind, text) {
    const element = parent.appendChild(document.createElement(tag));
    if (kind) element.className = kind;
    if (text !== undefined) element.textContent = text;
    return element;
  }

  function table(parent, rows) {
    if (rows.length === 0) return;
    const element = add(add(parent, "div", "table"), "table");
    rows.forEach((row, index) => {
      const line = add(element, "tr");
      row.forEach((cell) => add(line, index === 0 ? "th" : "td", "", cell));
    });
  }

  function intervals(parent, all) {
    if (all.length === 0) return;
    const low = Math.min(...all.map((each) => each.value - each.margin));
    const span = Math.max(...all.map((each) => each.value + each.margin)) - low || 1;
    const box = add(parent, "div", "chart intervals");
    all.forEach(({ label, value, margin }, index) => {
      add(box, "span", "", label);
      const bar = add(add(box, "div", "track"), "div", "bar");
      bar.style.left = `${(100 * (value - margin - low)) / span}%`;
      bar.style.width = `${(200 * margin) / span}%`;
      bar.style.color = colour(index < 6 ? index : -1);
    });
    add(box, "span");
    const scale = add(box, "div", "scale note");
    [0, 0.5, 1].forEach((share) => add(scale, "span", "", brief(low + share * span, 6)));
  }

  function series({ label, style, colour: index }) {
    const stroke = colour(index);
    const drawn = { label, stroke, width: 1.75, points: { show: false }, value: (_, value) => brief(value, 6) };
    if (style === "steps" || style === "limit") drawn.paths = uPlot.paths.stepped({ align: 1 });
    if (style === "limit") Object.assign(drawn, { dash: [6, 4], width: 1.25 });
    if (style === "band") Object.assign(drawn, { stroke: stroke + "55", width: 0.5 });
    if (label === "") drawn.class = "unlisted";
    if (style === "points") Object.assign(drawn, { paths: () => null, points: { show: true, size: 4, fill: stroke } });
    return drawn;
  }

  function bands(all) {
    const edges = all.flatMap((each, index) => (each.style === "band" ? [index] : []));
    return edges
      .filter((_, count) => count % 2 === 0)
      .map((index) => ({ series: [index + 2, index + 1], fill: colour(all[index].colour) + "22" }));
  }

  function chart(box, data) {
    add(box, "h3", "", data.title);
    const axis = (label, size) => ({
      label,
      size,
      labelSize: 18,
      labelFont: "12px system-ui, sans-serif",
      grid: { stroke: "#eceff3", width: 1 },
      values: (_, ticks) => ticks.map((tick) => brief(tick, 8)),
    });
    const widest = (_, ticks) => Math.max(64, 20 + 8 * Math.max(0, ...(ticks ?? []).map((tick) => tick.length)));
    const size = () => ({ width: Math.max(200, box.clientWidth - 24), height: 240 });
    const options = {
      ...size(),
      scales: { x: { time: false } },
      cursor: { sync: { key: data.across } },
      axes: [axis(data.across, 32), axis(data.up, widest)],
      series: [{ label: data.across, value: (_, value) => brief(value, 6) }, ...data.series.map(series)],
      bands: bands(data.series),
    };
    const plot = new uPlot(options, [data.x, ...data.series.map((each) => each.values)], box);
    new ResizeObserver(() => plot.setSize(size())).observe(box);
  }

  const main = document.querySelector("main");
  document.title = page.title;
  add(main, "h1", "", page.title);
  add(main, "p", page.good ? "headline good" : "headline", page.headline);
  const facts = add(main, "div", "facts");
  for (const fact of page.facts) {
    const box = add(facts, "div", "fact");
    add(box, "p", "note", fact.label);
    add(box, "b", "", fact.value);
    add(box, "p", "note", fact.note);
  }
  table(main, page.table);
  for (const section of page.sections) {
    if (section.charts.length + section.table.length === 0 && !section.contours) continue;
    add(main, "h2", "", section.heading);
    add(main, "p", "note", section.note);
    table(main, section.table);
    intervals(main, section.intervals);
    const grid = add(main, "div", "charts");
    section.charts.map(() => add(grid, "div", "chart")).forEach((box, index) => chart(box, section.charts[index]));
    if (section.contours) drawContours(add(main, "canvas", "map"), section.contours, colour, brief);
  }
  document.body.dataset.drawn = "true";
})();
