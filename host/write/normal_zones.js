// Draws the turns against the length, or a solenoid's in r and z, at the chosen time. It follows
// loss_picture.js, whose colours it takes, and whose slider moves with its own.
{
  const zones = JSON.parse(document.getElementById("zones-data").textContent);
  const canvas = document.getElementById("zones");
  const clock = document.getElementById("zones-time");
  const pen = canvas.getContext("2d");
  const plot = { left: 64, top: 24, width: 790, height: 390 };
  const turns = zones.conductors.length;
  const temperatureOf = (fraction) => zones.coldest * (zones.hottest / zones.coldest) ** fraction;
  // From 0 to 1, or null where the bin is superconducting.
  let levels = [];
  const palette = Array.from({ length: 64 }, (_, level) => colour(level / 63).match(/\d+/g).map(Number));

  // A solenoid's turns, in mm, with z across the page and r up it.
  const boxes = zones.boxes && zones.conductors.map((_, turn) => {
    const [r, z, width, height] = zones.boxes.slice(4 * turn, 4 * turn + 4).map((size) => size / 1000);
    return { left: z - height / 2, right: z + height / 2, bottom: r - width / 2, top: r + width / 2 };
  });
  const extent = boxes?.reduce((all, box) => ({
    left: Math.min(all.left, box.left), right: Math.max(all.right, box.right),
    bottom: Math.min(all.bottom, box.bottom), top: Math.max(all.top, box.top),
  }));
  const zAt = (share) => (boxes ? extent.left + share * (extent.right - extent.left) : share * zones.length);
  const rAt = (share) => extent.bottom + share * (extent.top - extent.bottom);

  const drawAxes = () => {
    const bottom = plot.top + plot.height;
    const right = plot.left + plot.width;
    Object.assign(pen, { fillStyle: "#1f2328", font: "13px sans-serif", textBaseline: "middle" });
    for (let tick = 0; tick <= 4; ++tick) {
      const turn = Math.round((tick * (turns - 1)) / 4);
      pen.textAlign = "center";
      pen.fillText(Number(zAt(tick / 4).toPrecision(3)), plot.left + (plot.width * tick) / 4, bottom + 14);
      pen.textAlign = "right";
      if (boxes) pen.fillText(rAt(tick / 4).toFixed(1), plot.left - 6, bottom - (plot.height * tick) / 4);
      else pen.fillText(zones.conductors[turn], plot.left - 6, bottom - (plot.height * (turn + 0.5)) / turns);
      pen.textAlign = "left";
      pen.fillText(`${temperatureOf(tick / 4).toFixed(0)} K`, right + 44, bottom - (plot.height * tick) / 4);
    }
    pen.fillText(boxes ? "r (mm)" : "conductor", 0, 10);
    pen.fillText(boxes ? "z (mm)" : "z (m)", plot.left + plot.width / 2 - 16, bottom + 34);
    for (let y = 0; y < plot.height; ++y) {
      pen.fillStyle = colour(y / plot.height);
      pen.fillRect(right + 20, bottom - y - 1, 18, 1);
    }
  };

  const drawRows = (bins) => {
    // A pixel a bin, as opaque as the bin is normal. It is smoothed along the turns, but not across.
    const image = new ImageData(zones.bins, turns);
    bins.forEach(([level, share], i) => {
      if (level !== null) image.data.set([...palette[Math.round(63 * level)], 255 * share], 4 * i);
    });
    const sheet = new OffscreenCanvas(zones.bins, turns);
    sheet.getContext("2d").putImageData(image, 0, 0);
    const wide = new OffscreenCanvas(plot.width, turns);
    wide.getContext("2d").drawImage(sheet, 0, 0, plot.width, turns);
    pen.fillStyle = "#e6e9ed";
    pen.fillRect(plot.left, plot.top, plot.width, plot.height);
    pen.save();
    pen.imageSmoothingEnabled = turns > plot.height;
    pen.scale(1, -1);
    pen.drawImage(wide, plot.left, -plot.top - plot.height, plot.width, plot.height);
    pen.restore();
  };

  const drawBoxes = (bins) => {
    const across = plot.width / (extent.right - extent.left);
    const up = plot.height / (extent.top - extent.bottom);
    pen.clearRect(plot.left, plot.top, plot.width, plot.height);
    boxes.forEach((box, turn) => {
      const [level, share] = bins[turn];
      const place = [plot.left + across * (box.left - extent.left), plot.top + up * (extent.top - box.top),
        across * (box.right - box.left), up * (box.top - box.bottom)];
      pen.fillStyle = "#e6e9ed";
      pen.fillRect(...place);
      if (level === null) return;
      pen.fillStyle = `rgba(${palette[Math.round(63 * level)]},${share})`;
      pen.fillRect(...place);
    });
  };

  const draw = () => {
    const bins = [...zones.frames[clock.value].matchAll(/(\d*)([#-(]?)(\D)/g)].flatMap(([, count, shade, letter]) =>
      Array(Number(count || 1)).fill([letter === "." ? null : (letter.charCodeAt(0) - 63) / 63,
        shade ? (shade.charCodeAt(0) - 34) / 7 : 1]));
    levels = bins.map(([level]) => level);
    (boxes ? drawBoxes : drawRows)(bins);
    clock.nextElementSibling.value = `${Number((1e3 * zones.times[clock.value]).toPrecision(3))} ms`;
  };

  canvas.addEventListener("mousemove", (event) => {
    const zoom = canvas.width / canvas.clientWidth;
    const along = (event.offsetX * zoom - plot.left) / plot.width;
    const up = 1 - (event.offsetY * zoom - plot.top) / plot.height;
    const holds = (box) => box.left <= zAt(along) && zAt(along) <= box.right && box.bottom <= rAt(up) && rAt(up) <= box.top;
    const turn = boxes ? boxes.findIndex(holds) : Math.floor(up * turns);
    if (along < 0 || along >= 1 || turn < 0 || turn >= turns) return hideHover();
    const level = levels[turn * zones.bins + Math.floor(along * zones.bins)];
    return showHover(event, [
      `conductor ${zones.conductors[turn]}, z = ${zAt(along).toFixed(2)} ${boxes ? "mm" : "m"}`,
      level === null ? "superconducting" : `about ${temperatureOf(level).toPrecision(2)} K`,
    ]);
  });
  canvas.addEventListener("mouseleave", hideHover);
  clock.addEventListener("input", () => {
    slider.value = clock.value;
    paint();
    draw();
  });
  slider.addEventListener("input", () => {
    clock.value = slider.value;
    draw();
  });
  // It opens on the time at which about half of what will quench has.
  const cold = zones.frames.map((frame) =>
    [...frame.matchAll(/(\d*)\./g)].reduce((sum, [, count]) => sum + Number(count || 1), 0));
  clock.max = zones.times.length - 1;
  clock.value = cold.findIndex((count) => count <= (cold[0] + cold.at(-1)) / 2);
  drawAxes();
  draw();
}
