// One camera for all the variants. It zooms with its lens, so that it never ends up inside the figure.
class Camera {
  azimuth = 0;
  elevation = 0.09;

  constructor(figure, onChange) {
    this.size = Math.hypot(...figure[1].map((high, axis) => high - figure[0][axis]));
    this.onChange = onChange;
  }

  frame([low, high]) {
    this.target = low.map((value, axis) => (value + high[axis]) / 2);
    this.halfSize = [0.55 * Math.max(high[0] - low[0], high[2] - low[2]), 0.58 * (high[1] - low[1])];
    this.zoom = 1;
    this.onChange();
  }

  turn(across, up) {
    this.azimuth += across;
    this.elevation = clamp(this.elevation + up, -1.2, 1.4);
    this.onChange();
  }

  zoomBy(factor) {
    this.zoom = clamp(this.zoom * factor, 0.3, 40);
    this.onChange();
  }

  axes() {
    const [sa, ca] = [Math.sin(this.azimuth), Math.cos(this.azimuth)];
    const [se, ce] = [Math.sin(this.elevation), Math.cos(this.elevation)];
    return [[ca, 0, -sa], [-se * sa, ce, -se * ca], [ce * sa, se, ce * ca]];
  }

  halfHeight(canvas) {
    return Math.max(this.halfSize[1], (this.halfSize[0] * canvas.clientHeight) / canvas.clientWidth) / this.zoom;
  }

  pan(canvas, right, down) {
    const metres = (2 * this.halfHeight(canvas)) / canvas.clientHeight;
    const [x, y] = this.axes();
    this.target = this.target.map((value, axis) => value + (y[axis] * down - x[axis] * right) * metres);
    this.onChange();
  }

  // The eye, and the matrix from the world to clip space, column by column.
  projection(canvas, shift) {
    const distance = 3 * this.size;
    const [near, far] = [this.size, 6 * this.size];
    const axes = this.axes();
    const eye = this.target.map((value, axis) => value + shift[axis] + axes[2][axis] * distance);
    const [x, y, z] = axes.map((axis) => [...axis, -axis.reduce((sum, value, i) => sum + value * eye[i], 0)]);
    const focal = distance / this.halfHeight(canvas);
    const matrix = [0, 1, 2, 3].flatMap((i) => [
      (x[i] * focal * canvas.clientHeight) / canvas.clientWidth,
      y[i] * focal,
      (z[i] * (far + near) + (i === 3 ? 2 * far * near : 0)) / (near - far),
      -z[i],
    ]);
    return { eye, matrix };
  }

  listenTo(canvas) {
    const pointers = new Map();
    canvas.onpointerdown = (event) => {
      pointers.set(event.pointerId, [event.clientX, event.clientY]);
      canvas.setPointerCapture(event.pointerId);
    };
    canvas.onpointerup = canvas.onpointercancel = (event) => pointers.delete(event.pointerId);
    canvas.onpointermove = (event) => {
      const last = pointers.get(event.pointerId);
      if (!last) return;
      const now = [event.clientX, event.clientY];
      const [right, down] = [now[0] - last[0], now[1] - last[1]];
      pointers.set(event.pointerId, now);
      const other = [...pointers.values()].find((point) => point !== now);
      if (other) {
        const apart = (point) => Math.max(Math.hypot(point[0] - other[0], point[1] - other[1]), 1);
        this.pan(canvas, right / 2, down / 2);
        this.zoomBy(apart(now) / apart(last));
      } else if (event.shiftKey || event.buttons > 1) {
        this.pan(canvas, right, down);
      } else {
        this.turn(-0.01 * right, 0.006 * down);
      }
    };
    canvas.oncontextmenu = (event) => event.preventDefault();
    // One finger up or down scrolls the page, and so does the wheel until the view has been clicked.
    canvas.addEventListener("touchmove", (event) => event.touches.length > 1 && event.preventDefault(), { passive: false });
    canvas.onwheel = (event) => {
      if (document.activeElement !== canvas && !event.ctrlKey) return;
      event.preventDefault();
      this.zoomBy(Math.exp(-0.002 * event.deltaY * (event.deltaMode === 0 ? 1 : 30)));
    };
    canvas.onkeydown = (event) => {
      const arrow = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
      const factor = { "+": 1.3, "=": 1.3, "-": 1 / 1.3 }[event.key];
      if ((!arrow && !factor) || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      if (factor) this.zoomBy(factor);
      else if (event.shiftKey) this.pan(canvas, 20 * arrow[0], 20 * arrow[1]);
      else this.turn(-0.15 * arrow[0], 0.1 * arrow[1]);
    };
  }
}
