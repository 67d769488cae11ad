// What reports and the live page draw with. Every text goes in through textContent.
const drawing = (() => {
  "use strict";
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

  // A part of the local date and time, as in "2024-03-14 06:00:00".
  const moment = (time, from, to) => (time == null ? "" : new Date(1000 * time).toLocaleString("sv").slice(from, to));

  function moments(_, ticks, axis, space, step) {
    const days = ticks.at(-1) - ticks[0] > 43200;
    return ticks.map((tick) => moment(tick, days ? 5 : 11, step < 60 ? 19 : step < 86400 ? 16 : 10));
  }

  // With a clock, x is in seconds since 1970.
  function chart(box, data, { height = 240, clock = false } = {}) {
    add(box, "h3", "", data.title);
    const axis = (label, size) => ({
      label: label || undefined,
      size,
      labelSize: 18,
      labelFont: "12px system-ui, sans-serif",
      grid: { stroke: "#eceff3", width: 1 },
      values: (_, ticks) => ticks.map((tick) => brief(tick, 8)),
    });
    const widest = (_, ticks) => Math.max(64, 20 + 8 * Math.max(0, ...(ticks ?? []).map((tick) => tick.length)));
    const size = () => ({ width: Math.max(200, box.clientWidth - 24), height });
    const across = clock ? { label: data.across, value: (_, time) => moment(time, 0, 19) } : { label: data.across, value: (_, value) => brief(value, 6) };
    const options = {
      ...size(),
      scales: { x: { time: clock } },
      cursor: { sync: { key: data.across } },
      axes: [clock ? { ...axis("", 32), space: 90, values: moments } : axis(data.across, 32), axis(data.up, widest)],
      series: [across, ...data.series.map(series)],
      bands: bands(data.series),
    };
    const plot = new uPlot(options, [data.x, ...data.series.map((each) => each.values)], box);
    new ResizeObserver(() => plot.setSize(size())).observe(box);
    return plot;
  }

  return { add, brief, chart, colour };
})();
