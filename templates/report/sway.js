// The structure in motion. A line is a flat list: x, y, then dx, dy for each coordinate.

class Sway {
  constructor(svg, { pens, reach, room }, size) {
    Object.assign(this, { pens, reach, stride: 2 + 2 * size });
    this.paths = pens.map(({ colour, width, fill }) =>
      svgElement(svg, "path", { stroke: colour, "stroke-width": width, fill }),
    );
    this.show(new Array(size).fill(0), 0);
    const box = svg.getBBox();
    const [across, up] = [0, 1].map((axis) => 1.5 * reach * room[axis] + 4);
    const frame = [box.x - across, box.y - up, box.width + 2 * across, box.height + 2 * up];
    svg.setAttribute("viewBox", frame.join(" "));
  }

  /** For each point of a line, [x, y, dx, dy] when the coordinates are `state`. */
  *points(line, state) {
    for (let at = 0; at < line.length; at += this.stride) {
      let [dx, dy] = [0, 0];
      state.forEach((value, index) => {
        dx += value * line[at + 2 + 2 * index];
        dy += value * line[at + 3 + 2 * index];
      });
      yield [line[at], line[at + 1], dx, dy];
    }
  }

  /** The magnification at which the largest motion in these states is `reach`. */
  fitting(states) {
    let largest = 0;
    for (const line of this.pens.flatMap((pen) => pen.lines)) {
      for (const state of states) {
        for (const [, , dx, dy] of this.points(line, state)) {
          largest = Math.max(largest, Math.hypot(dx, dy));
        }
      }
    }
    return largest ? this.reach / largest : 0;
  }

  show(state, gain) {
    const moved = ([x, y, dx, dy]) => `${(x + gain * dx).toFixed(2)},${(y + gain * dy).toFixed(2)}`;
    this.pens.forEach(({ lines }, index) => {
      const runs = lines.map((line) => `M${Array.from(this.points(line, state), moved).join(" ")}`);
      this.paths[index].setAttribute("d", runs.join(""));
    });
  }
}
