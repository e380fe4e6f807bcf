// The four panels. Their axes, data and pins are drawn once a scene; a drag changes one path each.

function unpacked(text) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = letters.charCodeAt(index);
  return new Int16Array(bytes.buffer);
}

class Curves {
  constructor(root) {
    this.elements = [...root.querySelectorAll(".panel > svg")];
    for (const [index, element] of this.elements.entries()) {
      element.onpointermove = (event) => this.read(this.plots[index].pointed(event)[0]);
      element.onpointerleave = () => this.read(null);
    }
  }

  layOut(scene) {
    this.scene = scene;
    this.plots = scene.panels.map((panel, index) => {
      const plot = new Plot(this.elements[index], panel.x, panel.y, { top: 28 });
      plot.element.setAttribute("aria-label", `${panel.y.title} against ${panel.x.title}`);
      if (panel.data) this.drawData(plot, panel.data);
      for (const other of scene.others) {
        const d = this.path(plot, ...this.rows(other, 0, index));
        const look = { stroke: other.colour, "stroke-dasharray": other.dash };
        plot.inside.append(svg("path", { class: "other", d, ...look }));
      }
      plot.curve = svg("path", { class: "curve", stroke: scene.colours.curve });
      plot.inside.append(plot.curve);
      plot.reading = svg("g");
      plot.turns = svg("g", { class: "turns" });
      plot.above.append(plot.turns, plot.reading);
      return plot;
    });
  }

  drawData(plot, { outline, bars }) {
    const both = unpacked(outline);
    const d = this.path(plot, both.subarray(0, both.length / 2), both.subarray(both.length / 2));
    const colour = this.scene.colours.data;
    plot.inside.append(svg("path", { class: "data", d, stroke: colour, fill: bars ? colour : "none" }));
  }

  // A frame's numbers are its ages, and then each panel's heights.
  rows(source, frame, panel) {
    source.numbers ??= unpacked(source.curves);
    const { points } = this.scene.packing;
    const first = frame * (this.elements.length + 1);
    const row = (at) => source.numbers.subarray((first + at) * points, (first + at + 1) * points);
    return [row(0), row(panel + 1)];
  }

  path(plot, across, up) {
    const { perAxis, gap } = this.scene.packing;
    let [d, pen] = ["", "M"];
    for (let index = 0; index < across.length; index++) {
      const missing = up[index] === gap;
      if (!missing) d += `${pen}${plot.x(across[index] / perAxis)} ${plot.y(up[index] / perAxis)}`;
      pen = missing ? "M" : "L";
    }
    return d;
  }

  draw(source, frame) {
    this.atRest = source === this.scene.now;
    for (const [index, plot] of this.plots.entries()) {
      plot.curve.setAttribute("d", this.path(plot, ...this.rows(source, frame, index)));
    }
    const { turns } = source.frames[frame];
    this.plots[0].turns.replaceChildren(...turns.flatMap((turn, row) => this.marks(turn, row)));
    this.read(null);
  }

  // Each label has a line of its own, so none can cover another.
  marks({ at: [across, up], label }, row) {
    const plot = this.plots[0];
    const text = across > 1 ? `${label} →` : across < 0 ? `← ${label}` : label;
    const [x, y, room] = [plot.x(clamp(across, 0, 1)), 13 + 16 * row, text.length * LETTER_WIDTH];
    const [start, anchor] = x + room < plot.width ? [x + 6, "start"] : [Math.max(x - 6, room), "end"];
    const marks = [svg("text", { class: "label", x: start, y, "text-anchor": anchor }, text)];
    if (across < 0 || across > 1) return marks;
    marks.unshift(svg("path", { class: "guide", d: `M${x} ${y - 11}V${plot.height}` }));
    if (up >= 0 && up <= 1) marks.push(this.point(plot, across, up));
    return marks;
  }

  point(plot, across, up) {
    const fill = this.scene.colours.curve;
    return svg("circle", { class: "point", cx: plot.x(across), cy: plot.y(up), r: 5, fill });
  }

  // Show every curve's value at the computed age nearest to the pointer.
  read(pointed) {
    const { now, readings, packing } = this.scene;
    for (const [index, plot] of this.plots.entries()) {
      plot.reading.replaceChildren();
      if (pointed === null || !this.atRest) continue;
      const [across, up] = this.rows(now, 0, index).map((row) =>
        Array.from(row, (number) => number / packing.perAxis),
      );
      const away = across.map((at) => Math.abs(at - pointed));
      const nearest = away.indexOf(Math.min(...away));
      const text = `${readings[index + 1][nearest]} at ${readings[0][nearest]}`;
      plot.reading.append(
        svg("path", { class: "guide", d: `M${plot.x(across[nearest])} 0V${plot.height}` }),
        svg("text", { class: "label up", x: plot.width, y: -3 }, text),
      );
      if (up[nearest] >= 0 && up[nearest] <= 1) {
        plot.reading.append(this.point(plot, across[nearest], up[nearest]));
      }
    }
  }
}
