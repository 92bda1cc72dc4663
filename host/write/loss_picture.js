// Recolours the map for the chosen layer, scale and time, and shows a strand's values on hover.
const { names, layers } = JSON.parse(document.getElementById("map-data").textContent);
const group = document.getElementById("strands");
const strands = [...group.querySelectorAll("circle")];
const [choice, scale, slider] = ["component", "scale", "time"].map((id) => document.getElementById(id));
const stops = [...document.querySelectorAll("#colours stop")].map((stop) =>
  stop.getAttribute("stop-color").match(/\w\w/g).map((pair) => parseInt(pair, 16)));
const valuesOf = (layer) => layer.frames[layer.times ? slider.value : 0];

function colour(fraction) {
  const at = Math.min(Math.max(fraction || 0, 0), 1) * (stops.length - 1);
  const below = Math.min(Math.floor(at), stops.length - 2);
  return `rgb(${stops[below].map((c, i) => Math.round(c + (at - below) * (stops[below + 1][i] - c)))})`;
}

function paint() {
  const layer = layers[choice.selectedIndex];
  const values = valuesOf(layer);
  const known = values.filter((value) => value !== null);
  const most = known.reduce((a, b) => Math.max(a, b));
  const least = known.reduce((a, b) => Math.min(a, b));
  const log = scale.value === "log" && most > 0;
  const [forth, back] = log ? [Math.log, Math.exp] : [Number, Number];
  const low = forth(log ? Math.max(least, most * 1e-6) : least);
  const span = forth(most) - low;
  strands.forEach((strand, i) =>
    strand.setAttribute("fill", values[i] === null ? "#d0d7de" : colour((forth(values[i]) - low) / span)));
  document.querySelectorAll("#bar-labels text").forEach((label, i, all) => {
    label.textContent = Number(back(low + (span * i) / (all.length - 1)).toPrecision(3));
  });
  document.getElementById("bar-title").textContent = `${layer.name} (${layer.unit})`;
  document.getElementById("when").hidden = !layer.times;
  if (layer.times) slider.nextElementSibling.value = `${Number(layer.times[slider.value].toPrecision(3))} s`;
}

for (const layer of layers) {
  choice.add(new Option(layer.name));
  if (layer.times) slider.value = slider.max = layer.times.length - 1;
}
group.addEventListener("mousemove", (event) => {
  const i = strands.indexOf(event.target);
  const lines = layers.map((layer) => `${layer.name}: ${valuesOf(layer)[i] ?? "none"} ${layer.unit}`);
  showHover(event, [names[i], ...lines]);
});
group.addEventListener("mouseleave", hideHover);
for (const control of [choice, scale, slider]) control.addEventListener("input", paint);
paint();
