// Steps the sequences of one camera together, by a slider, a button or a drag across a picture.
function player(takes, images) {
  const count = Math.max(...takes.map((take) => take.pictures.length));
  const slider = element("input", { type: "range", min: 0, max: count - 1, value: 0, ariaLabel: "Frame" });
  const show = (frame) => {
    slider.value = ((frame % count) + count) % count;
    takes.forEach(({ pictures }, i) => (images[i].src = pictures[Math.floor((slider.value * pictures.length) / count)]));
  };
  slider.oninput = () => show(+slider.value);

  let timer = null;
  const buttons = element("div", { className: "choices" });
  addButtons(buttons, [["Play", () => {
    clearInterval(timer);
    const seconds = takes[0].turntable ? Math.max(1 / takes[0].fps, 4 / count) : 1 / takes[0].fps;
    timer = timer ? null : setInterval(() => show(+slider.value + 1), 1000 * seconds);
    buttons.firstChild.textContent = timer ? "Pause" : "Play";
  }]]);

  for (const image of images) {
    image.className = "turns";
    image.onpointerdown = (down) => {
      const first = +slider.value;
      const sense = takes[0].turntable ? -1 : 1;
      image.setPointerCapture(down.pointerId);
      image.onpointermove = (move) => show(first + Math.round((sense * count * (move.clientX - down.clientX)) / image.clientWidth));
    };
    image.onpointerup = image.onpointercancel = () => (image.onpointermove = null);
  }
  return element("div", { className: "player" }, buttons, slider);
}

function cameraBlock(camera, variants) {
  const [takes, images] = [[], []];
  const figures = variants.map(({ label, frames }) => {
    const take = frames.find((one) => one.camera === camera);
    if (!take) return element("div", {});
    takes.push(take);
    images.push(element("img", { src: take.pictures[0], alt: `${label}, ${camera}`, draggable: false }));
    return element("figure", {}, images.at(-1), variants.length > 1 ? element("figcaption", {}, label) : "");
  });
  const moves = takes.some((take) => take.pictures.length > 1);
  return element("div", {}, element("h3", {}, camera), element("div", { className: "variants" }, ...figures), moves ? player(takes, images) : "");
}
