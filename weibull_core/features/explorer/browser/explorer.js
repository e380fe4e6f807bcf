// Shows the frame that Python sent for the thumb's stop, and tells Python what the user did.

class Explorer {
  constructor(root) {
    this.root = root;
    this.send = this.send.bind(this);
    this.curves = new Curves(root);
    this.map = new ShapeMap(root, this.send);
    this.facts = root.querySelectorAll("[data-fact]");
    // The actions that Python has yet to handle, and a move of a thumb that is yet to be sent.
    this.pending = [];
    this.held = null;
    this.lastId = 0;
    for (const element of root.querySelectorAll("[data-action]")) {
      element.onclick = () => this.send(element.dataset.action);
    }
    for (const element of root.querySelectorAll("[data-switch]")) {
      element.onchange = () => this.send(element.dataset.switch, element.checked);
    }
    offerPictures(root, () => this.scene);
    this.resizing = new ResizeObserver(() => this.layOut());
  }

  receive(scene, post) {
    this.post = post;
    const isNewModel = scene.model !== this.scene?.model;
    this.scene = scene;
    this.lastId = Math.max(this.lastId, scene.handled);
    this.pending = this.pending.filter(({ id }) => id > scene.handled);
    if (isNewModel) this.build();
    if (!this.pending.length) this.settle();
    const notes = scene.notes.map((note) => html("p", {}, note));
    this.root.querySelector(".notes").replaceChildren(...notes);
    listCurves(this.root, scene, this.send);
    this.layOut();
    if (scene.problem) this.complain(scene.problem);
    this.resizing.observe(this.root.querySelector(".charts"));
    // Replaced, not pushed, so that Back leaves the page and does not retrace every release.
    if (location.pathname.endsWith("/explorer")) {
      history.replaceState(history.state, "", `?${scene.query}`);
    }
  }

  build() {
    const { sliders, lastStop, formula } = this.scene;
    [this.pending, this.held] = [[], null];
    this.rows = sliders.map(
      (slider) =>
        new SliderRow(slider, lastStop, {
          slide: (stop) => this.slide(slider.name, stop),
          release: () => this.release(),
          // A message that left only on blur would move the buttons in the middle of a click.
          edit: () => this.complain(null),
          enter: (text) => this.send("enter", slider.name, text),
        }),
    );
    this.root.querySelector(".sliders").replaceChildren(...this.rows.map((row) => row.element));
    this.root.querySelector(".formula").replaceChildren(...typeset(formula));
    listPresets(this.root, this.scene, this.send);
    this.complain(null);
  }

  // Python has caught up, so its word holds for the boxes and switches.
  settle() {
    const { problem, sliders, switches } = this.scene;
    for (const [index, row] of this.rows.entries()) {
      const isRefused = problem?.action.given[0] === sliders[index].name;
      if (row.box.className === "sent" && !isRefused) row.accept();
    }
    for (const element of this.root.querySelectorAll("[data-switch]")) {
      element.checked = switches[element.dataset.switch];
    }
  }

  complain(problem) {
    const element = this.root.querySelector(".problem");
    setText(element, problem?.text ?? "");
    element.hidden = !problem;
    for (const [index, row] of this.rows.entries()) {
      if (problem?.action.given[0] === this.scene.sliders[index].name) row.refuse();
      else if (row.box.className === "refused") row.accept();
    }
  }

  layOut() {
    const { scene } = this;
    this.root.classList.toggle("with-data", scene.switches.show_data);
    this.curves.layOut(scene);
    this.map.layOut(scene);
    for (const [index, row] of this.rows.entries()) row.layOut(scene.sliders[index]);
    this.draw();
  }

  slide(name, stop) {
    if (this.held && !(name in this.held)) this.release();
    this.held = { [name]: stop };
    this.draw();
  }

  release() {
    const { held } = this;
    this.held = null;
    if (held) this.send("move", held);
  }

  send(name, ...given) {
    this.release();
    this.complain(null);
    this.pending.push({ id: ++this.lastId, model: this.scene.model, name, given });
    this.showBusy();
    this.post("actions", [...this.pending]);
  }

  // A scene has frames for moves of any one slider. After moves of two, the first one's frame
  // stays up until the next scene comes.
  draw() {
    const moves = this.pending.filter(({ name }) => name === "move").map(({ given }) => given[0]);
    const stops = Object.assign({}, ...moves, this.held);
    const [first] = Object.keys(stops);
    const source = this.scene.sliders.find(({ name }) => name === first) ?? this.scene.now;
    const frame = source.frames[stops[first] ?? 0];
    this.curves.draw(source, stops[first] ?? 0);
    this.map.draw(frame);
    for (const element of this.facts) setText(element, frame[element.dataset.fact]);
    const colour = this.scene.shapes[frame.shape]?.colour ?? "none";
    this.root.querySelector(".lead .dot").style.background = colour;
    for (const [index, row] of this.rows.entries()) {
      const isMoved = this.scene.sliders[index].name in stops;
      row.draw(frame.texts[index], isMoved ? null : frame.places[index]);
    }
    this.showBusy();
  }

  showBusy() {
    this.root.classList.toggle("waiting", this.pending.length > 0);
    this.root.setAttribute("aria-busy", this.pending.length > 0 || this.held !== null);
  }
}

export default function ({ parentElement, data, setStateValue }) {
  const root = parentElement.querySelector(".explorer");
  root.explorer ??= new Explorer(root);
  root.explorer.receive(data, setStateValue);
  return () => root.explorer.resizing.disconnect();
}
