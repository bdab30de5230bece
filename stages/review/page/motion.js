// A simulated mesh in motion. Each vertex that is drawn rides on one of its faces, as it does in the last frame.
class Track {
  static async of(track, motion, mesh) {
    const [points, corners, seats] = await Promise.all([track.points, track.corners, track.seats].map(numbersOf));
    return new Track(points, corners, seats, motion, mesh);
  }

  constructor(points, corners, seats, { centres, metres }, mesh) {
    const size = points.length / centres.length;
    Object.assign(this, { points, corners, seats, metres, size, normals: new Float32Array(size) });
    for (let start = 0; start < points.length; start += size) {
      for (let i = start + 3; i < start + size; i++) points[i] += points[i - 3];
      const [last, beforeLast] = [size, Math.min(start, 2 * size)];
      if (start > 0) for (let i = start; i < start + size; i++) points[i] += 2 * points[i - last] - points[i - beforeLast];
    }
    for (const name of ["position", "normal", "tangent"]) this[name] = mesh.arrays[name] ?? new Int8Array(0);
    this.local = new Float32Array(3 * this.position.length);
    this.#forSeats(centres.length - 1, (vertex, origin, axes) => {
      for (let k = 0; k < 9; k++) {
        const [to, axis] = [9 * vertex + Math.floor(k / 3), k % 3];
        this.local[to] += axes[k] * (this.position[3 * vertex + axis] - origin[axis]);
        this.local[to + 3] += axes[k] * this.normal[4 * vertex + axis];
        this.local[to + 6] += axes[k] * this.tangent[4 * vertex + axis];
      }
    });
  }

  #findNormals(points) {
    const { corners, normals } = this;
    normals.fill(0);
    for (let face = 0; face < corners.length; face += 3) {
      const a = 3 * corners[face], b = 3 * corners[face + 1], c = 3 * corners[face + 2];
      for (let axis = 0; axis < 3; axis++) {
        const u = (axis + 1) % 3, v = (axis + 2) % 3;
        const area = (points[b + u] - points[a + u]) * (points[c + v] - points[a + v]) -
          (points[b + v] - points[a + v]) * (points[c + u] - points[a + u]);
        normals[a + axis] += area;
        normals[b + axis] += area;
        normals[c + axis] += area;
      }
    }
  }

  // The axes are the smooth normal, the face's first side, and a third at right angles.
  #forSeats(frame, visit) {
    const { corners, seats, normals, metres } = this;
    const points = this.points.subarray(frame * this.size);
    const count = seats.length / 3;
    const [origin, axes] = [new Float64Array(3), new Float64Array(9)];
    const normalize = (at) => {
      const length = Math.sqrt(axes[at] ** 2 + axes[at + 1] ** 2 + axes[at + 2] ** 2) || 1;
      for (let k = at; k < at + 3; k++) axes[k] /= length;
    };
    this.#findNormals(points);
    for (let vertex = 0; vertex < count; vertex++) {
      const face = 3 * seats[vertex], s = seats[count + vertex] / 255, t = seats[2 * count + vertex] / 255;
      const a = 3 * corners[face], b = 3 * corners[face + 1], c = 3 * corners[face + 2];
      for (let k = 0; k < 3; k++) {
        origin[k] = metres * ((1 - s - t) * points[a + k] + s * points[b + k] + t * points[c + k]);
        axes[k] = (1 - s - t) * normals[a + k] + s * normals[b + k] + t * normals[c + k];
        axes[k + 3] = points[b + k] - points[a + k];
      }
      normalize(0);
      const along = axes[0] * axes[3] + axes[1] * axes[4] + axes[2] * axes[5];
      for (let k = 0; k < 3; k++) axes[k + 3] -= along * axes[k];
      normalize(3);
      for (let k = 0; k < 3; k++) {
        axes[k + 6] = axes[(k + 1) % 3] * axes[3 + ((k + 2) % 3)] - axes[(k + 2) % 3] * axes[3 + ((k + 1) % 3)];
      }
      visit(vertex, origin, axes);
    }
  }

  // Sets `position`, `normal` and `tangent`.
  pose(frame) {
    const { local, position, normal, tangent } = this;
    this.#forSeats(frame, (vertex, origin, axes) => {
      const turned = (at, k) => local[at] * axes[k] + local[at + 1] * axes[k + 3] + local[at + 2] * axes[k + 6];
      for (let k = 0; k < 3; k++) {
        position[3 * vertex + k] = origin[k] + turned(9 * vertex, k);
        normal[4 * vertex + k] = clamp(turned(9 * vertex + 3, k), -127, 127);
        tangent[4 * vertex + k] = clamp(turned(9 * vertex + 6, k), -127, 127);
      }
    });
  }
}

// A slider of time for all the variants. It starts at the end, which is the state that the maps and tables are of.
function motionPlayer(motions, onTime) {
  const fps = Math.max(...motions.map((motion) => motion.fps));
  const last = Math.round(fps * Math.max(...motions.map((motion) => (motion.centres.length - 1) / motion.fps)));
  const slider = element("input", { type: "range", id: "view-time", min: 0, max: last, value: last, ariaLabel: "Time" });
  const clock = element("output", {});
  const show = (frame) => {
    slider.value = frame;
    clock.value = `${(frame / fps).toFixed(2)} s`;
    onTime(frame / fps);
  };
  const buttons = element("div", { className: "choices" });
  let playing = null;
  const pause = () => {
    cancelAnimationFrame(playing);
    playing = null;
    buttons.firstChild.textContent = "Play";
  };
  addButtons(buttons, [["Play", () => {
    if (playing !== null) return pause();
    const [first, began] = [+slider.value, performance.now()];
    const advance = () => {
      show((first + Math.floor((fps * (performance.now() - began)) / 1000)) % (last + 1));
      playing = requestAnimationFrame(advance);
    };
    buttons.firstChild.textContent = "Pause";
    advance();
  }]]);
  slider.oninput = () => {
    pause();
    show(+slider.value);
  };
  show(last);
  return [buttons, slider, clock];
}
