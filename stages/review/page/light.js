// The job's light, gathered into the cells for which each vertex knows its shadow.
class Light {
  constructor(data) {
    Object.assign(this, data);
    this.sky = new Float32Array(bytesOf(data.sky).buffer);
    this.lamps = new Float32Array(bytesOf(data.lamps).buffer);
    this.cells = 0;
    for (const ring of this.rings) {
      ring.first = this.cells;
      ring.lowest = Math.sin((ring.bottomDeg * Math.PI) / 180);
      this.cells += ring.cells;
    }
  }

  // Each beam is shared between two cells of its ring, so that shadows move smoothly as the light turns.
  #gather(beams, turn, directions, values) {
    const [cosine, sine] = [Math.cos(turn), Math.sin(turn)];
    for (let i = 0; i < beams.length; i += 6) {
      const direction = [cosine * beams[i] + sine * beams[i + 2], beams[i + 1], cosine * beams[i + 2] - sine * beams[i]];
      const ring = this.rings.find((one) => direction[1] >= one.lowest) ?? this.rings.at(-1);
      const place = (Math.atan2(direction[0], direction[2]) / (2 * Math.PI) + 1) * ring.cells - 0.5;
      const power = beams[i + 3] + beams[i + 4] + beams[i + 5];
      for (const cell of [Math.floor(place), Math.floor(place) + 1]) {
        const share = 1 - Math.abs(place - cell);
        const at = 3 * (ring.first + (cell % ring.cells));
        for (let c = 0; c < 3; c++) {
          directions[at + c] += direction[c] * power * share;
          values[at + c] += beams[i + 3 + c] * this.gain[c] * share;
        }
      }
    }
  }

  at(cameraAzimuth, turn) {
    const directions = new Float32Array(3 * this.cells);
    const values = new Float32Array(3 * this.cells);
    this.#gather(this.sky, turn + this.rotation + (this.followsCamera ? cameraAzimuth : 0), directions, values);
    this.#gather(this.lamps, turn, directions, values);
    const ambient = [0, 0, 0];
    for (let at = 0; at < values.length; at += 3) {
      const length = Math.hypot(...directions.subarray(at, at + 3)) || 1;
      for (let c = 0; c < 3; c++) {
        directions[at + c] /= length;
        ambient[c] += values[at + c] / 4;
      }
    }
    return { directions, values, ambient };
  }
}
