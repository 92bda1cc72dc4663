// Recolours the loss map for the chosen component and scale, and shows a strand's values on hover.
"use strict";
const components = ["hysteresis", "eddy", "joule", "total"];
const strands = [...document.querySelectorAll("#strands circle")];
const lossesOf = (strand) => strand.dataset.loss.split(" ").map(Number);
const losses = strands.map(lossesOf);
const stops = [...document.querySelectorAll("#colours stop")].map((stop) =>
  stop.getAttribute("stop-color").match(/\w\w/g).map((pair) => parseInt(pair, 16)));

function colour(fraction) {
  const at = Math.min(Math.max(fraction || 0, 0), 1) * (stops.length - 1);
  const below = Math.min(Math.floor(at), stops.length - 2);
  return `rgb(${stops[below].map((c, i) => Math.round(c + (at - below) * (stops[below + 1][i] - c)))})`;
}

function paint() {
  const component = document.getElementById("component").value;
  const values = losses.map((loss) => loss[components.indexOf(component)]);
  const most = values.reduce((a, b) => Math.max(a, b));
  const log = document.getElementById("scale").value === "log" && most > 0;
  const [forth, back] = log ? [Math.log, Math.exp] : [Number, Number];
  const least = values.reduce((a, b) => Math.min(a, b));
  const low = forth(log ? Math.max(least, most * 1e-6) : least);
  const span = forth(most) - low;
  strands.forEach((strand, i) => strand.setAttribute("fill", colour((forth(values[i]) - low) / span)));
  document.querySelectorAll("#bar-labels text").forEach((label, i, all) => {
    label.textContent = back(low + (span * i) / (all.length - 1)).toPrecision(3);
  });
  document.getElementById("bar-title").textContent = `${component} loss (J/m)`;
}

const hover = document.getElementById("hover");
const group = document.getElementById("strands");
group.addEventListener("mousemove", (event) => {
  const lines = lossesOf(event.target).map((loss, i) => `${components[i]}: ${loss.toPrecision(4)} J/m`);
  hover.textContent = [event.target.dataset.name, ...lines].join("\n");
  Object.assign(hover.style, { display: "block", left: `${event.clientX + 14}px`, top: `${event.clientY + 14}px` });
});
group.addEventListener("mouseleave", () => (hover.style.display = "none"));
document.querySelectorAll("select").forEach((choice) => choice.addEventListener("change", paint));
paint();
