// A figure and its key as a PNG. A picture has no style sheet, so each element takes its look along.

const LOOK = [
  "fill", "fill-opacity", "stroke", "stroke-width", "stroke-dasharray", "stroke-linejoin",
  "paint-order", "font-size", "font-weight", "text-anchor",
];
const [MARGIN, KEY_ROW, SHARPNESS] = [14, 18, 2];

async function imageOf(element, width, height) {
  const copy = element.cloneNode(true);
  const copies = copy.querySelectorAll("*");
  for (const [index, part] of element.querySelectorAll("*").entries()) {
    const look = getComputedStyle(part);
    for (const name of LOOK) copies[index].style.setProperty(name, look.getPropertyValue(name));
  }
  const viewBox = `${-MARGIN} ${-MARGIN} ${width} ${height}`;
  filled(copy, { width, height, viewBox, "font-family": "sans-serif" }, []);
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(copy))}`;
  await image.decode();
  return image;
}

// Each entry of `key` has a label, and perhaps the colour and dash of its mark.
async function savePicture(element, key) {
  const canvas = document.createElement("canvas");
  const pen = canvas.getContext("2d");
  const font = (pen.font = "12px sans-serif");
  const box = element.getBoundingClientRect();
  const [width, height] = [box.width + 2 * MARGIN, box.height + 2 * MARGIN];
  const widest = Math.max(...key.map(({ label }) => pen.measureText(label).width));
  canvas.width = SHARPNESS * Math.max(width, widest + 34 + 2 * MARGIN);
  canvas.height = SHARPNESS * (height + KEY_ROW * key.length);
  const theme = getComputedStyle(element);
  pen.fillStyle = theme.getPropertyValue("--st-background-color");
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.scale(SHARPNESS, SHARPNESS);
  pen.drawImage(await imageOf(element, width, height), 0, 0, width, height);
  Object.assign(pen, { font, fillStyle: theme.color, textBaseline: "middle" });
  for (const [row, { label, colour, dash = "", thickness = 2.4 }] of key.entries()) {
    const y = height + KEY_ROW * row;
    pen.fillText(label, MARGIN + (colour ? 34 : 0), y);
    if (!colour) continue;
    Object.assign(pen, { strokeStyle: colour, lineWidth: thickness });
    pen.setLineDash(dash.split(" ").filter(Boolean).map(Number));
    pen.stroke(new Path2D(`M${MARGIN} ${y}h26`));
  }
  const name = element.getAttribute("aria-label").match(/[\p{L}\d]+/gu).join("-").toLowerCase();
  html("a", { href: canvas.toDataURL(), download: `${name}.png` }).click();
}

function offerPictures(root, currentScene) {
  for (const figure of root.querySelectorAll(".charts figure")) {
    const save = () => {
      const scene = currentScene();
      const key = figure.matches(".map") ? mapKey(scene) : curveKey(scene, scene.label);
      savePicture(figure.querySelector("svg"), key);
    };
    figure.append(button({ class: "save", "aria-label": "Save as a picture" }, save, "Save"));
  }
}

function mapKey({ map, shapes }) {
  const shown = [...new Set(map.rows.join("").match(/\d/g))].sort().map((digit) => shapes[digit]);
  const entries = shown.map(({ name, colour }) => ({ label: capitalised(name), colour, thickness: 10 }));
  return [...entries, { label: map.caption }];
}
