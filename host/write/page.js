// Shows the values of a chart's curves under the pointer.
"use strict";
const hover = document.getElementById("hover");

function showHover(event, lines) {
  hover.textContent = lines.join("\n");
  hover.style.display = "block";
  const fit = (at, size, room) => (at + 14 + size > room ? Math.max(0, at - 14 - size) : at + 14);
  hover.style.left = `${fit(event.clientX, hover.offsetWidth, innerWidth)}px`;
  hover.style.top = `${fit(event.clientY, hover.offsetHeight, innerHeight)}px`;
}

function hideHover() {
  hover.style.display = "none";
}

for (const chart of document.querySelectorAll("g.chart")) {
  const cursor = chart.querySelector(".cursor");
  const curves = [...chart.querySelectorAll("polyline")].map((line) => ({
    label: line.dataset.label,
    pixels: [...line.points],
    values: line.dataset.values.trim().split(" ").map((pair) => pair.split(",")),
    // A loop has two values at most places, so there the height counts too.
    isLoop: [...line.points].some((point, i, all) => i > 0 && point.x < all[i - 1].x),
  }));
  chart.addEventListener("mousemove", (event) => {
    const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(chart.getScreenCTM().inverse());
    const found = curves.map((curve) => {
      const distance = ({ x, y }) => Math.hypot(x - at.x, curve.isLoop ? y - at.y : 0);
      const i = curve.pixels.reduce((best, point, j) => (distance(point) < distance(curve.pixels[best]) ? j : best), 0);
      return { label: curve.label, x: curve.pixels[i].x, value: curve.values[i] };
    });
    if (found.length === 0) return;
    cursor.setAttribute("transform", `translate(${found[0].x} 0)`);
    cursor.setAttribute("visibility", "visible");
    showHover(event, [
      `${chart.dataset.x}: ${found[0].value[0]}`,
      ...found.map(({ label, value }) => `${label ? `${label}, ` : ""}${chart.dataset.y}: ${value[1]}`),
    ]);
  });
  chart.addEventListener("mouseleave", () => {
    cursor.setAttribute("visibility", "hidden");
    hideHover();
  });
}
