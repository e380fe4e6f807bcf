// The plane of two sliders, coloured by the hazard's shape. A click goes to that point.

class ShapeMap {
  constructor(root, send) {
    this.figure = root.querySelector(".map");
    this.element = this.figure.querySelector("svg");
    const [up, across] = this.figure.querySelectorAll("select");
    this.selects = [across, up];
    for (const [side, select] of this.selects.entries()) {
      select.onchange = () => {
        const names = this.selects.map(({ value }) => value);
        if (names[0] === names[1]) names[1 - side] = this.names[side];
        send("plane", ...names);
      };
    }
    this.element.onclick = (event) => {
      const stops = this.stopsAt(event);
      if (stops) send("move", { [this.names[0]]: stops[0], [this.names[1]]: stops[1] });
    };
    this.element.onpointermove = (event) => {
      const stops = this.stopsAt(event);
      const shape = stops && this.scene.shapes[this.scene.map.rows[stops[1]][stops[0]]];
      if (this.plot) setText(this.pointedName, shape ? capitalised(shape.name) : "");
    };
    this.element.onpointerleave = () => this.plot && setText(this.pointedName, "");
  }

  stopsAt(event) {
    const fractions = this.plot?.pointed(event);
    if (!fractions?.every((fraction) => fraction >= 0 && fraction <= 1)) return null;
    return fractions.map((fraction) => Math.round(fraction * this.scene.lastStop));
  }

  layOut(scene) {
    const { map, sliders, shapes } = (this.scene = scene);
    const key = this.figure.querySelector(".key");
    this.figure.classList.toggle("empty", !map);
    this.plot = null;
    if (!map) return key.replaceChildren("A map needs two parameters, and this model has one.");
    this.names = map.pair.map((index) => sliders[index].name);
    for (const [side, select] of this.selects.entries()) {
      select.replaceChildren(...sliders.map(({ name, symbol }) => new Option(symbol, name)));
      select.value = this.names[side];
    }
    const outlines = this.outlines(map.rows);
    const named = Object.keys(outlines).map((digit) =>
      html("span", {}, dot(shapes[digit].colour), capitalised(shapes[digit].name)),
    );
    key.replaceChildren(...named, html("span", { class: "held" }, map.caption));

    const plot = (this.plot = new Plot(this.element, map.x, map.y, { top: 8, turnedTitle: true }));
    const [across, up] = [plot.width / scene.lastStop, plot.height / scene.lastStop];
    const transform = `translate(0 ${plot.height}) scale(${across} ${-up})`;
    for (const [digit, d] of Object.entries(outlines)) {
      plot.inside.append(svg("path", { class: "region", d, transform, fill: shapes[digit].colour }));
    }
    this.point = svg("circle", { class: "here", r: 6 });
    this.pointedName = svg("text", { class: "label", x: 6, y: 14 });
    plot.above.append(this.pointedName, this.point);
  }

  // For each shape, a path of its runs along the rows, in stops.
  outlines(rows) {
    const paths = {};
    const inside = (stop) => clamp(stop - 0.5, 0, this.scene.lastStop);
    for (const [row, digits] of rows.entries()) {
      for (const { 0: run, 1: digit, index } of digits.matchAll(/(\d)\1*/g)) {
        const [left, right] = [inside(index), inside(index + run.length)];
        paths[digit] ??= "";
        paths[digit] += `M${left} ${inside(row)}H${right}V${inside(row + 1)}H${left}Z`;
      }
    }
    return paths;
  }

  draw({ places, shape }) {
    if (!this.plot) return;
    const [across, up] = this.scene.map.pair.map((index) => places[index] / this.scene.lastStop);
    const fill = this.scene.shapes[shape]?.colour ?? "none";
    filled(this.point, { cx: this.plot.x(across), cy: this.plot.y(up), fill }, []);
  }
}
