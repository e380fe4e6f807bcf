// What every page has: tables that can be taken away, and terms that explain themselves.

const WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";
const NOT_PROSE = "svg, style, code, a, button, select, textarea, .katex, .wb-glossary, " +
  '[role="tab"], [data-testid="stDataFrame"]';
const SETTLED = 250;

// A page that is served to another machine without TLS has no `navigator.clipboard`.
function copy(text) {
  const fill = (event) => {
    event.clipboardData.setData("text/plain", text);
    event.preventDefault();
  };
  document.addEventListener("copy", fill);
  const isDone = document.execCommand("copy");
  document.removeEventListener("copy", fill);
  return isDone;
}

function takeTable({ target }) {
  const button = target.closest?.(".wb-tools button");
  if (!button) return;
  const { text, file, name, label } = button.dataset;
  if (file) {
    const link = { href: `data:${WORKBOOK};base64,${file}`, download: name };
    Object.assign(document.createElement("a"), link).click();
  } else if (label === "Copy") {
    button.dataset.label = copy(decodeURIComponent(text)) ? "Copied" : "Not allowed";
    setTimeout(() => (button.dataset.label = label), 1500);
  }
}

function* textsIn(parent) {
  for (const node of parent.childNodes) {
    if (node.nodeType === Node.TEXT_NODE) yield node;
    else if (node.nodeType === Node.ELEMENT_NODE && !node.matches(NOT_PROSE)) {
      yield* textsIn(node.shadowRoot ?? node);
    }
  }
}

// Marks the first use of each term. A highlight leaves the page's own elements untouched.
class Terms {
  constructor(terms) {
    this.terms = terms.map((term) => ({ ...term, pattern: new RegExp(term.pattern, "i") }));
    this.marked = [];
    this.tip = Object.assign(document.createElement("div"), { className: "wb-tip", hidden: true });
    this.tip.setAttribute("role", "tooltip");
    document.body.append(this.tip);
    let pause = 0;
    const later = () => {
      clearTimeout(pause);
      pause = setTimeout(() => this.mark(), SETTLED);
    };
    const changes = { childList: true, characterData: true, subtree: true };
    new MutationObserver(later).observe(document.querySelector("#root"), changes);
    for (const type of ["pointermove", "pointerdown"]) {
      document.addEventListener(type, (event) => this.explain(event), { passive: true });
    }
    document.addEventListener("scroll", () => (this.tip.hidden = true), true);
    later();
  }

  mark() {
    const main = document.querySelector('[data-testid="stMain"]');
    const texts = main ? [...textsIn(main)] : [];
    this.marked = this.terms.flatMap((term) => {
      const node = texts.find((t) => term.pattern.test(t.data) && t.parentElement?.checkVisibility());
      if (!node) return [];
      const [found, range] = [node.data.match(term.pattern), new Range()];
      range.setStart(node, found.index);
      range.setEnd(node, found.index + found[0].length);
      return [{ term, range }];
    });
    CSS.highlights.set("wb-term", new Highlight(...this.marked.map(({ range }) => range)));
  }

  explain(event) {
    const { clientX: x, clientY: y } = event;
    const [pointed] = event.composedPath();
    const holds = (box) => x >= box.left && x <= box.right && y >= box.top && y <= box.bottom;
    const found = this.marked.find(
      ({ range }) =>
        range.startContainer.parentElement === pointed && [...range.getClientRects()].some(holds),
    );
    this.tip.hidden = !found;
    if (!found) return;
    const name = Object.assign(document.createElement("b"), { textContent: `${found.term.name}. ` });
    this.tip.replaceChildren(name, found.term.meaning);
    const { top, bottom } = found.range.getBoundingClientRect();
    const { offsetWidth: width, offsetHeight: height } = this.tip;
    this.tip.style.left = `${Math.max(Math.min(x - 30, innerWidth - width - 8), 8)}px`;
    this.tip.style.top = `${bottom + height + 14 < innerHeight ? bottom + 6 : top - height - 6}px`;
  }
}

export default function ({ data }) {
  if (window.weibullWorkbenchAids) return;
  window.weibullWorkbenchAids = true;
  document.addEventListener("click", takeTable);
  if (CSS.highlights) new Terms(data);
}
