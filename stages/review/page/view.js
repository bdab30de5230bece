const centreOf = (view, frame) => view.motion?.centres.at(frame) ?? [0, 0, 0];

// One variant's figure on one canvas.
class View {
  static paints = { fabric: 0, floor: 1, map: 2, grey: 3, reading: 4 };

  constructor(gl, data, colours) {
    Object.assign(this, { gl, data, colours, light: new Light(data.light) });
  }

  async load() {
    const gl = this.gl;
    this.ready = false;
    this.film = new Film(gl);
    this.program = programOf(gl, byId("vertex-shader").textContent, byId("fragment-shader").textContent);
    gl.useProgram(this.program);
    this.uniforms = new Proxy({}, { get: (known, name) => (known[name] ??= gl.getUniformLocation(this.program, name)) });
    ["weights", "albedo", "firstMaps", "secondMaps"].forEach((name, unit) => gl.uniform1i(this.uniforms[name], unit));
    gl.uniform3fv(this.uniforms.stopColours, this.colours.flat());
    this.meshes = [];
    for (const mesh of this.data.meshes) this.meshes.push(await this.#loadMesh(mesh));
    const { motion } = this.data;
    for (const [i, track] of (motion?.tracks ?? []).entries()) {
      if (track) this.meshes[i].track = await Track.of(track, motion, this.meshes[i]);
    }
    this.frame = motion ? motion.centres.length - 1 : 0;
    this.floor = this.data.floor && (await this.#loadMesh(this.data.floor));
    this.ready = true;
  }

  #buffer(target, array) {
    const buffer = this.gl.createBuffer();
    this.gl.bindBuffer(target, buffer);
    this.gl.bufferData(target, array, this.gl.STATIC_DRAW);
    return { buffer, length: array.length };
  }

  async #loadMesh(mesh) {
    const gl = this.gl;
    const kinds = new Map([[gl.FLOAT, Float32Array], [gl.BYTE, Int8Array], [gl.UNSIGNED_BYTE, Uint8Array]]);
    const columns = [
      ["position", 3, gl.FLOAT], ["uv", 2, gl.FLOAT], ["normal", 4, gl.BYTE], ["tangent", 4, gl.BYTE],
      ["bounced", 4, gl.UNSIGNED_BYTE], ["levels", 4, gl.UNSIGNED_BYTE], ["open", 32, gl.UNSIGNED_BYTE],
      ["field", 20, gl.UNSIGNED_BYTE],
    ];
    const arrays = {};
    for (const [name, count, type] of columns.filter(([one]) => mesh[one])) {
      const array = await rowsOf(mesh[name], count, kinds.get(type), mesh.steps[name]);
      if (array.length > 0) arrays[name] = array;
    }
    const vertices = gl.createVertexArray();
    gl.bindVertexArray(vertices);
    const buffers = {};
    const enabled = (name) => {
      const location = gl.getAttribLocation(this.program, name);
      gl.enableVertexAttribArray(location);
      return location;
    };
    for (const [name, count, type] of columns.filter(([one]) => arrays[one])) {
      buffers[name] = this.#buffer(gl.ARRAY_BUFFER, arrays[name]).buffer;
      if (name === "open") {
        ["openFirst", "openSecond"].forEach((one, i) => gl.vertexAttribIPointer(enabled(one), 4, gl.UNSIGNED_INT, count, 16 * i));
      } else if (name === "field") {
        for (let i = 0; i < 5; i++) gl.vertexAttribPointer(enabled(`field${i}`), 4, type, false, count, 4 * i);
      } else {
        gl.vertexAttribPointer(enabled(name), count, type, true, 0, 0);
      }
    }
    const parts = [];
    for (const part of mesh.parts) {
      const faces = [];
      for (const level of part.faces) faces.push(this.#buffer(gl.ELEMENT_ARRAY_BUFFER, await rowsOf(level, 3, Uint32Array)));
      parts.push({ ...part, faces, textures: part.cloth && (await this.#loadCloth(part.cloth)) });
    }
    return { ...mesh, arrays, vertices, buffers, parts };
  }

  #texture(target, upload) {
    const gl = this.gl;
    const texture = gl.createTexture();
    gl.bindTexture(target, texture);
    upload();
    if (target === gl.TEXTURE_2D) {
      gl.generateMipmap(target);
      const slanted = gl.getExtension("EXT_texture_filter_anisotropic");
      if (slanted) gl.texParameterf(target, slanted.TEXTURE_MAX_ANISOTROPY_EXT, 2);
    }
    gl.texParameteri(target, gl.TEXTURE_MIN_FILTER, target === gl.TEXTURE_2D ? gl.LINEAR_MIPMAP_LINEAR : gl.LINEAR);
    return { target, texture };
  }

  async #loadCloth(cloth) {
    const gl = this.gl;
    const picture = element("img", { src: cloth.albedo });
    await picture.decode();
    const weights = await rowsOf(cloth.weights, 1, Float32Array, cloth.weightStep);
    const n = cloth.steps;
    const textures = [
      this.#texture(gl.TEXTURE_3D, () =>
        gl.texImage3D(gl.TEXTURE_3D, 0, gl.RGBA16F, n, n * n, weights.length / (4 * n ** 3), 0, gl.RGBA, gl.FLOAT, weights)),
      this.#texture(gl.TEXTURE_2D, () => gl.texImage2D(gl.TEXTURE_2D, 0, gl.SRGB8_ALPHA8, gl.RGBA, gl.UNSIGNED_BYTE, picture)),
    ];
    const maps = bytesOf(cloth.maps);
    const side = cloth.mapPixels;
    for (let start = 0; start < maps.length; start += 4 * side * side) {
      textures.push(this.#texture(gl.TEXTURE_2D, () =>
        gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA8, side, side, 0, gl.RGBA, gl.UNSIGNED_BYTE, maps, start)));
    }
    return textures;
  }

  #drawMesh(mesh, paint, pixelMetres = 0) {
    const { gl, uniforms } = this;
    gl.bindVertexArray(mesh.vertices);
    gl.uniform1i(uniforms.paint, paint);
    for (const { cloth, colour, back, faces, textures } of mesh.parts) {
      // From further off the maps are filtered to nothing, and summing their weights is most of the work.
      const detailed = cloth?.maps && pixelMetres < cloth.tileMetres / 24;
      gl.uniform1i(uniforms.planes, detailed ? 7 : cloth ? 1 : 0);
      gl.uniform3fv(uniforms.frontColour, colour);
      gl.uniform3fv(uniforms.backColour, back);
      gl.uniform1f(uniforms.translucency, cloth?.translucency ?? 0);
      if (cloth) gl.uniformMatrix2fv(uniforms.tileOfUv, false, cloth.tileOfUv);
      textures?.forEach(({ target, texture }, unit) => {
        gl.activeTexture(gl.TEXTURE0 + unit);
        gl.bindTexture(target, texture);
      });
      // The coarsest level whose error is under a quarter of a pixel.
      const level = faces.findLast((_, i) => this.data.levelErrors[i] <= pixelMetres / 4);
      gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, level.buffer);
      gl.drawElements(gl.TRIANGLES, level.length, gl.UNSIGNED_INT, 0);
    }
  }

  #goTo(seconds) {
    const { gl, data: { motion } } = this;
    const frame = motion ? Math.min(Math.round(seconds * motion.fps), motion.centres.length - 1) : 0;
    if (frame === this.frame) return;
    this.frame = frame;
    for (const { track, buffers } of this.meshes.filter((mesh) => mesh.track)) {
      track.pose(frame);
      for (const name of ["position", "normal", "tangent"].filter((one) => buffers[one])) {
        gl.bindBuffer(gl.ARRAY_BUFFER, buffers[name]);
        gl.bufferSubData(gl.ARRAY_BUFFER, 0, track[name]);
      }
    }
  }

  // The camera goes with the body. The floor has the last frame's shadow, and so is always seen as it was then.
  #lookFrom(camera, frame) {
    const { eye, matrix } = camera.projection(this.gl.canvas, centreOf(this.data, frame));
    this.gl.uniformMatrix4fv(this.uniforms.projection, false, matrix);
    this.gl.uniform3fv(this.uniforms.eye, eye);
  }

  // `map` is the index of a scale, or -1 for the fabric; `hidden` holds indices of meshes.
  draw({ camera, map, lightTurn, hidden, seconds }, mapPaint = View.paints.map) {
    const { gl, uniforms } = this;
    const canvas = gl.canvas;
    if (!this.ready || gl.isContextLost() || canvas.clientWidth === 0) return;
    const density = Math.min(devicePixelRatio, 2);
    const [width, height] = [Math.round(canvas.clientWidth * density), Math.round(canvas.clientHeight * density)];
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    this.film.begin(density < 1.5 ? 2 : 1);
    gl.useProgram(this.program);

    this.#goTo(seconds);
    const { directions, values, ambient } = this.light.at(camera.azimuth, lightTurn);
    gl.uniform3fv(uniforms.cellDirections, directions);
    gl.uniform3fv(uniforms.cellValues, values);
    gl.uniform3fv(uniforms.ambient, ambient);
    gl.uniform1i(uniforms.map, map);
    // The light field was traced with the light where the job has it, and with every layer on.
    const traced = this.meshes[0].buffers.field && hidden.size === 0 ? Math.max(1 - 8 * Math.abs(Math.sin(lightTurn / 2)), 0) : 0;
    gl.uniform1f(uniforms.traced, traced);
    gl.uniform2f(uniforms.angles, camera.azimuth, clamp(camera.elevation, -0.3, 1));
    if (this.floor && map < 0) {
      this.#lookFrom(camera, -1);
      gl.disable(gl.DEPTH_TEST);
      gl.uniform3fv(uniforms.disc, this.floor.disc);
      this.#drawMesh(this.floor, View.paints.floor);
    }
    this.#lookFrom(camera, this.frame);
    gl.enable(gl.DEPTH_TEST);
    this.meshes.forEach((mesh, index) => {
      const paint = map < 0 ? View.paints.fabric : mesh.levels ? mapPaint : View.paints.grey;
      if (!hidden.has(index)) this.#drawMesh(mesh, paint, (2 * camera.halfHeight(canvas)) / height);
    });
    this.film.show(map < 0);
  }

  // The map's level, from 0 to 1, at a point of the canvas; null off the cloth.
  levelAt(state, x, y) {
    const gl = this.gl;
    const scale = gl.canvas.width / gl.canvas.clientWidth;
    const pixel = new Uint8Array(4);
    this.draw(state, View.paints.reading);
    gl.readPixels(x * scale, gl.canvas.height - y * scale, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, pixel);
    this.draw(state);
    return pixel[1] === 255 ? pixel[0] / 255 : null;
  }
}
