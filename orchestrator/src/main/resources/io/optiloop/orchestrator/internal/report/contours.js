// Draws the paths of two inputs over contours of the plant's objective.
function drawContours(canvas, map, colour, brief) {
  "use strict";
  const [width, height, left, right, top, bottom] = [780, 540, 70, 24, 40, 52];
  const [xMin, xMax, yMin, yMax] = map.bounds;
  canvas.width = 2 * width;
  canvas.height = 2 * height;
  const pen = canvas.getContext("2d");
  pen.scale(2, 2);
  pen.font = "12px system-ui, sans-serif";
  pen.textBaseline = "middle";
  const across = (share) => left + share * (width - left - right);
  const up = (share) => height - bottom - share * (height - top - bottom);
  const at = (x, y) => [across((x - xMin) / (xMax - xMin)), up((y - yMin) / (yMax - yMin))];

  function stroke(lines, style, thickness, dash = []) {
    pen.beginPath();
    lines.forEach((line) => line.forEach((point, k) => (k === 0 ? pen.moveTo(...point) : pen.lineTo(...point))));
    Object.assign(pen, { strokeStyle: style, lineWidth: thickness, lineJoin: "round" });
    pen.setLineDash(dash);
    pen.stroke();
    pen.setLineDash([]);
  }

  function write(text, x, y, align, style = "#1c2430") {
    Object.assign(pen, { textAlign: align, fillStyle: style });
    pen.fillText(text, x, y);
  }

  // Marching squares: the pieces of one level, a piece for each pair of crossed edges of a cell.
  function level(grid, value) {
    const last = grid.length - 1;
    const pieces = [];
    for (let row = 0; row < last; row++) {
      for (let column = 0; column < last; column++) {
        const corners = [[column, row], [column + 1, row], [column + 1, row + 1], [column, row + 1]];
        if (corners.some(([x, y]) => grid[y][x] === null)) continue;
        const crossings = corners.flatMap(([x, y], k) => {
          const [nextX, nextY] = corners[(k + 1) % 4];
          const [here, there] = [grid[y][x], grid[nextY][nextX]];
          if (here < value === there < value) return [];
          const share = (value - here) / (there - here);
          return [[across((x + share * (nextX - x)) / last), up((y + share * (nextY - y)) / last)]];
        });
        while (crossings.length > 1) pieces.push(crossings.splice(0, 2));
      }
    }
    return pieces;
  }

  function ticks(min, max) {
    const power = 10 ** Math.floor(Math.log10((max - min) / 8));
    const step = [1, 2, 5, 10].map((factor) => factor * power).find((each) => (max - min) / each <= 10);
    const first = Math.ceil(min / step - 1e-9);
    return Array.from({ length: Math.floor(max / step + 1e-9) - first + 1 }, (_, k) => (first + k) * step);
  }

  // Levels enclose growing shares of the area, so they show the shape whatever the objective's scale.
  const grid = map.landscape.objective;
  const ranked = grid.flat().filter((value) => value !== null).sort((a, b) => (map.maximize ? b - a : a - b));
  for (const share of ranked.length ? [0.015, 0.05, 0.11, 0.2, 0.32, 0.47, 0.65, 0.85] : []) {
    const value = ranked[Math.floor(share * ranked.length)];
    const pieces = level(grid, value);
    stroke(pieces, "#b4bcc8", 1);
    const inside = pieces.map((piece) => piece[0]).filter(([x, y]) => x > left + 25 && x < width - right - 25 && y > top + 10 && y < height - bottom - 10);
    if (inside.length) {
      const [x, y] = inside[inside.length - 1];
      pen.clearRect(x - 20, y - 7, 40, 14);
      write(brief(value, 4), x, y, "center", "#566173");
    }
  }
  map.landscape.excesses.forEach((excess) => stroke(level(excess, 0), "#c62828", 1.5, [5, 4]));

  stroke([[at(xMin, yMin), at(xMax, yMin), at(xMax, yMax), at(xMin, yMax), at(xMin, yMin)]], "#6b7280", 1);
  ticks(xMin, xMax).forEach((x) => write(brief(x, 8), at(x, yMin)[0], height - bottom + 14, "center"));
  ticks(yMin, yMax).forEach((y) => write(brief(y, 8), left - 8, at(xMin, y)[1], "right"));
  write(map.across, across(0.5), height - 16, "center");
  pen.save();
  pen.rotate(-Math.PI / 2);
  write(map.up, -up(0.5), 16, "center");
  pen.restore();

  let legend = left;
  map.tracks.forEach((track, index) => {
    const points = track.x.map((x, k) => at(x, track.y[k]));
    if (points.length === 0) return;
    stroke([points, [[legend, 20], [legend + 18, 20]]], colour(index), 1.75);
    pen.beginPath();
    pen.arc(...points[points.length - 1], 6, 0, 2 * Math.PI);
    pen.stroke();
    write(track.label, legend + 24, 20, "left");
    legend += 44 + pen.measureText(track.label).width;
  });
  const [x, y] = at(...map.optimum);
  stroke([[[x - 9, y], [x + 9, y]], [[x, y - 9], [x, y + 9]]], "#1c2430", 1.5);
}
