// Asks for the run's state every second, and draws it. Every text goes in through textContent.
(() => {
  "use strict";
  const { add, chart } = drawing;
  const part = (id) => document.getElementById(id);
  const percent = (share) => `${100 * Math.max(0, Math.min(1, share))}%`;
  const drawn = new Map();
  let range = "recent";
  let have = -1;
  let version = -1;
  let plots = [];
  let answered = Date.now();
  let ended = false;

  // Redrawing what has not changed would lose the reader's selection.
  function renew(id, data, draw) {
    const text = JSON.stringify(data);
    if (drawn.get(id) === text) return false;
    drawn.set(id, text);
    const scrolled = [...part(id).querySelectorAll(".rows")].map((rows) => [rows.scrollLeft, rows.scrollTop]);
    part(id).replaceChildren();
    draw(part(id));
    part(id).querySelectorAll(".rows").forEach((rows, index) => rows.scrollTo(...(scrolled[index] ?? [0, 0])));
    return true;
  }

  function gauge(cell, { low, high, value, advice }) {
    cell.className = "wide";
    const box = add(cell, "div", "gauge");
    if (low != null && high != null) {
      Object.assign(add(box, "div", "allowed").style, { left: percent(low), width: percent(high - low) });
    }
    if (advice != null) Object.assign(add(box, "div", "advice"), { title: "advice" }).style.left = percent(advice);
    if (value != null) Object.assign(add(box, "div", "value"), { title: "value" }).style.left = percent(value);
  }

  function panel(parent, { heading, columns, rows }) {
    if (rows.length === 0) return;
    const box = add(parent, "section", "panel");
    add(box, "h2", "", heading);
    const table = add(add(box, "div", "rows"), "table");
    const head = add(table, "tr");
    columns.forEach((name) => add(head, "th", "", name));
    for (const row of rows) {
      const line = add(table, "tr");
      for (const { text, tone, gauge: picture } of row) {
        if (picture) gauge(add(line, "td"), picture);
        else if (tone === "plain" || tone === "quiet") add(line, "td", tone, text);
        else add(add(line, "td"), "span", `chip ${tone}`, text);
      }
    }
  }

  function tile(parent, { label, value, note, tone }) {
    const box = add(parent, "div", `fact ${tone}`);
    add(box, "p", "note", label);
    add(box, "b", "", value);
    add(box, "p", "note", note);
  }

  function trends(charts, clock) {
    const layout = [clock, charts.map((each) => [each.title, each.across, each.series.length])];
    const made = renew("charts", layout, (grid) => {
      plots.forEach((plot) => plot.destroy());
      plots = charts.map(() => add(grid, "div", "chart")).map((box, k) => chart(box, charts[k], { height: 170, clock }));
    });
    if (!made) charts.forEach((each, k) => plots[k].setData([each.x, ...each.series.map((line) => line.values)]));
  }

  function announce(name, state, reason) {
    document.title = `${state.text} · ${name}`;
    part("state").className = state.tone;
    if (part("state").textContent !== state.text) part("state").textContent = state.text;
    part("reason").textContent = reason;
  }

  function show(view) {
    announce(view.title, view.state, view.reason);
    part("main").className = "";
    part("title").textContent = view.title;
    part("subtitle").textContent = view.subtitle;
    part("pulse").textContent = view.ended ? "" : view.pulse;
    if (view.version !== version) {
      part("heart").animate({ background: ["#009e73", "#b6bdc9"], transform: ["scale(1.4)", "none"] }, 900);
    }
    version = view.version;
    renew("tiles", view.tiles, (box) => view.tiles.forEach((each) => tile(box, each)));
    renew("panels", view.panels, (box) => view.panels.forEach((each) => panel(box, each)));
    renew("events", view.events, (box) => panel(box, view.events));
    if (view.charts) trends(view.charts, view.clock);
    document.body.dataset.drawn = "true";
  }

  // Old figures must not pass for present ones.
  function lose() {
    have = -1;
    if (ended || Date.now() - answered < 3000) return;
    const since = new Date(answered).toLocaleTimeString();
    const reason = `Optiloop has not answered since ${since}. The figures below are from then.`;
    announce(part("title").textContent, { text: "No contact", tone: "alarm" }, reason);
    part("pulse").textContent = "";
    part("main").className = "stale";
  }

  async function ask() {
    const asked = range;
    try {
      const reply = await fetch(`state?range=${asked}&have=${have}`, { signal: AbortSignal.timeout(5000) });
      const view = await reply.json();
      answered = Date.now();
      ended = view.ended;
      if (asked !== range) return;
      show(view);
      have = view.version;
    } catch {
      lose();
    }
  }

  const buttons = document.querySelectorAll("button");
  for (const button of buttons) {
    button.addEventListener("click", () => {
      range = button.dataset.range;
      have = -1;
      buttons.forEach((each) => each.setAttribute("aria-pressed", each === button));
      ask();
    });
  }

  // It goes on after the end too, so that it finds a run that is started again on this port.
  const poll = () => ask().then(() => setTimeout(poll, 1000));
  poll();
})();
