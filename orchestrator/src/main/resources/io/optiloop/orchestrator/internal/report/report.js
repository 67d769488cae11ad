// Draws the page's data. Every text goes in through textContent, so none is ever read as markup.
(() => {
  "use strict";
  const page = JSON.parse(document.getElementById("data").textContent);
  const { add, brief, chart, colour } = drawing;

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
