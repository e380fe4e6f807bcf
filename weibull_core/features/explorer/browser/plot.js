// Axes in an SVG. Python sends every place as a fraction of its axis, and every label as text.

const SVG = "http://www.w3.org/2000/svg";
const LETTER_WIDTH = 6.2;

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

const html = (tag, attributes = {}, ...children) =>
  filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS(SVG, tag), attributes, children);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const capitalised = (text) => text[0].toUpperCase() + text.slice(1);
const dot = (colour) => html("i", { class: "dot", style: `background: ${colour}` });

function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

// Every second tick, or third, and so on, until the labels no longer touch.
function spaced(ticks, width) {
  const clear = ([at, label], [next, nextLabel]) =>
    (next - at) * width > ((label.length + nextLabel.length) * LETTER_WIDTH) / 2 + 6;
  for (let every = 1; ; every++) {
    const kept = ticks.filter((_, index) => index % every === 0);
    if (kept.slice(1).every((tick, index) => clear(kept[index], tick))) return kept;
  }
}

class Plot {
  // `inside` is clipped to the axes, and has its origin at their top left corner.
  constructor(element, x, y, { top, turnedTitle = false }) {
    const box = element.getBoundingClientRect();
    const longest = Math.max(2, ...y.ticks.map(([, label]) => label.length));
    const left = Math.round(longest * LETTER_WIDTH + (turnedTitle ? 28 : 12));
    Object.assign(this, { element, left, top });
    this.width = Math.max(box.width - left - 16, 1);
    this.height = Math.max(box.height - top - 38, 1);
    const { width, height } = this;
    const text = (content, attributes) => svg("text", attributes, content);
    const parts = [];
    for (const [at, label] of spaced(x.ticks, width)) {
      parts.push(svg("path", { class: "grid", d: `M${this.x(at)} 0V${height}` }));
      parts.push(text(label, { class: "tick across", x: this.x(at), y: height + 15 }));
    }
    for (const [at, label] of y.ticks) {
      parts.push(svg("path", { class: "grid", d: `M0 ${this.y(at)}H${width}` }));
      parts.push(text(label, { class: "tick up", x: -6, y: this.y(at) + 4 }));
    }
    const turned = `translate(${12 - left} ${height / 2}) rotate(-90)`;
    parts.push(
      svg("path", { class: "axis", d: `M0 0V${height}H${width}` }),
      text(x.title, { class: "name across", x: width / 2, y: height + 32 }),
      turnedTitle
        ? text(y.title, { class: "name across", transform: turned })
        : text(y.title, { class: "title", x: -left, y: 14 - top }),
    );
    const clip = { y: -2, width, height: height + 4, viewBox: `0 -2 ${width} ${height + 4}` };
    this.inside = svg("svg", clip);
    this.above = svg("g");
    const origin = { transform: `translate(${left} ${top})` };
    element.replaceChildren(svg("g", origin, svg("g", { class: "axes" }, ...parts), this.inside, this.above));
  }

  x(fraction) {
    return +(fraction * this.width).toFixed(1);
  }

  y(fraction) {
    return +((1 - fraction) * this.height).toFixed(1);
  }

  pointed({ clientX, clientY }) {
    const box = this.element.getBoundingClientRect();
    const [x, y] = [clientX - box.left - this.left, clientY - box.top - this.top];
    return [x / this.width, 1 - y / this.height];
  }
}
