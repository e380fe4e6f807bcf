// Sliders with number boxes, and the lists of presets and pins.

const KEYBOARD_PAUSE = 250;

// Raises the symbol after each ^ of a plain formula, and lowers the one after each _.
function typeset(formula) {
  const tags = { "^": "sup", _: "sub" };
  return formula
    .split(/([\^_]\p{L}[₀-₉]*)/u)
    .map((part, index) => (index % 2 ? html(tags[part[0]], {}, part.slice(1)) : part));
}

class SliderRow {
  // `slide(stop)` is called at every move of the thumb, and `release()` once it rests.
  constructor({ name, symbol, meaning }, lastStop, { slide, release, edit, enter }) {
    const label = name === symbol ? name : `${name} (${symbol})`;
    this.thumb = html("input", { type: "range", min: 0, max: lastStop, "aria-label": label });
    this.box = html("input", { type: "text", spellcheck: false, "aria-label": `Value of ${label}` });
    this.scale = html("div", { class: "scale", "aria-hidden": true });
    this.hint = html("p", { class: "hint" });
    const title = html("span", { title: label }, html("b", {}, symbol), ...typeset(meaning));
    const head = html("div", { class: "head" }, title, this.box);
    this.element = html("div", { class: "slider" }, head, this.thumb, this.scale, this.hint);

    let [pause, byPointer] = [0, false];
    const rest = () => {
      clearTimeout(pause);
      byPointer = false;
      release();
    };
    this.thumb.onpointerdown = () => (byPointer = true);
    this.thumb.oninput = () => {
      this.accept();
      slide(this.thumb.valueAsNumber);
      clearTimeout(pause);
      if (!byPointer) pause = setTimeout(rest, KEYBOARD_PAUSE);
    };
    this.thumb.onpointerup = this.thumb.onpointercancel = rest;
    // A move sent during a click on a link would rerun this page, and so undo the click.
    this.thumb.onblur = ({ relatedTarget }) =>
      relatedTarget?.closest("a") ? clearTimeout(pause) : rest();

    const submit = () => {
      if (this.box.classList.replace("edited", "sent")) enter(this.box.value);
    };
    this.box.oninput = () => {
      this.box.className = "edited";
      this.box.removeAttribute("aria-invalid");
      edit();
    };
    this.box.onblur = submit;
    this.box.onkeydown = ({ key }) => {
      if (key === "Enter") submit();
      if (key === "Escape") this.accept();
    };
  }

  layOut({ ticks, hint }) {
    const marks = spaced(ticks, this.scale.clientWidth).map(([at, label]) =>
      html("span", { style: `left: ${100 * at}%; translate: ${-10 - 80 * at}%` }, label),
    );
    this.scale.replaceChildren(...marks);
    setText(this.hint, hint);
  }

  // A box that is being typed in, awaits an answer or was refused keeps what the user wrote.
  draw(text, place) {
    this.text = text;
    if (!this.box.className && this.box.value !== text) this.box.value = text;
    if (place !== null) this.thumb.value = Math.round(place);
    this.thumb.setAttribute("aria-valuetext", text);
  }

  refuse() {
    this.box.className = "refused";
    this.box.setAttribute("aria-invalid", true);
  }

  accept() {
    this.box.className = "";
    this.box.removeAttribute("aria-invalid");
    this.box.value = this.text;
  }
}

function button(attributes, onclick, ...children) {
  return Object.assign(html("button", attributes, ...children), { onclick });
}

function listPresets(root, { presets, shapes }, send) {
  const [found, published] = [[], []];
  for (const [index, { shape, source, values }] of presets.entries()) {
    const { name, colour } = shapes[shape];
    const words = source ? html("span", {}, `${source} (${name})`) : capitalised(name);
    const choice = button({ title: values }, () => send("preset", index), dot(colour), words);
    (source ? published : found).push(choice);
  }
  root.querySelector(".presets").replaceChildren(...found);
  root.querySelector(".published").replaceChildren(...published);
  root.querySelector(".published-title").hidden = !published.length;
}

function listCurves(root, scene, send) {
  const entry = ({ label, colour, dash = "", pin }) => {
    const line = svg("path", { d: "M0 5H26", stroke: colour, "stroke-dasharray": dash });
    const item = html("li", {}, svg("svg", { width: 26, height: 10 }, line), label);
    if (pin) item.append(button({ "aria-label": `Unpin ${label}` }, () => send("unpin", pin), "×"));
    return item;
  };
  root.querySelector(".legend").replaceChildren(...curveKey(scene, "These values").map(entry));
}

function curveKey({ others, panels, colours }, label) {
  const entries = [{ label, colour: colours.curve }];
  const estimators = panels.flatMap(({ data }) => (data?.bars ? "bars by age" : (data?.name ?? [])));
  if (estimators.length) {
    entries.push({ label: `Data (${[...new Set(estimators)].join(", ")})`, colour: colours.data });
  }
  return [...entries, ...others];
}
