function programOf(gl, vertexSource, fragmentSource) {
  const program = gl.createProgram();
  for (const [kind, source] of [[gl.VERTEX_SHADER, vertexSource], [gl.FRAGMENT_SHADER, fragmentSource]]) {
    const shader = gl.createShader(kind);
    gl.shaderSource(shader, source.trim());
    gl.compileShader(shader);
    if (!gl.getShaderParameter(shader, gl.COMPILE_STATUS)) throw new Error(gl.getShaderInfoLog(shader));
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, gl.LINK_STATUS)) throw new Error(gl.getProgramInfoLog(program));
  return program;
}

// Averages a pixel's samples as light. A canvas averages them in sRGB, which frays the edge of a white shirt.
class Film {
  static contextOf = (canvas) => canvas.getContext("webgl2", { antialias: false, depth: false });

  constructor(gl) {
    this.gl = gl;
    this.program = programOf(gl, `#version 300 es
      out vec2 at;
      void main() {
        at = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0;
        gl_Position = vec4(2.0 * at - 1.0, 0, 1);
      }`, `#version 300 es
      precision highp float;
      in vec2 at;
      uniform sampler2D picture;
      uniform bool toned;
      out vec4 colour;
      // The renderer's default tone curve.
      vec3 faithful(vec3 linear) {
        const float knee = 0.8;
        float peak = max(linear.r, max(linear.g, linear.b));
        if (peak <= knee) return linear;
        float top = 1.0 - (1.0 - knee) * (1.0 - knee) / (peak + 1.0 - 2.0 * knee);
        return mix(vec3(top), linear * top / peak, 1.0 / (1.0 + 0.15 * (peak - top)));
      }
      void main() {
        vec4 mean = texture(picture, at);
        vec3 linear = mean.rgb / max(mean.a, 1e-3);
        if (toned) linear = faithful(2.0 * linear);
        vec3 srgb = mix(12.92 * linear, 1.055 * pow(linear, vec3(1.0 / 2.4)) - 0.055, step(0.0031308, linear));
        colour = vec4(min(srgb, 1.0), 1) * mean.a;
      }`);
    [this.sampled, this.resolved] = [gl.createFramebuffer(), gl.createFramebuffer()];
    [this.colour, this.depth] = [gl.createRenderbuffer(), gl.createRenderbuffer()];
    this.picture = gl.createTexture();
  }

  // Makes the film what is drawn on. Each of the canvas's pixels is `fineness` of its own across.
  begin(fineness) {
    const gl = this.gl;
    const fits = fineness * Math.max(gl.canvas.width, gl.canvas.height) <= gl.getParameter(gl.MAX_RENDERBUFFER_SIZE);
    const size = [gl.canvas.width, gl.canvas.height].map((pixels) => Math.max(pixels, 1) * (fits ? fineness : 1));
    if (`${size}` !== `${this.size}`) this.#resize(size);
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.sampled);
    gl.viewport(0, 0, ...size);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
  }

  show(toned) {
    const gl = this.gl;
    gl.bindFramebuffer(gl.DRAW_FRAMEBUFFER, this.resolved);
    gl.blitFramebuffer(0, 0, ...this.size, 0, 0, ...this.size, gl.COLOR_BUFFER_BIT, gl.NEAREST);
    gl.bindFramebuffer(gl.FRAMEBUFFER, null);
    gl.viewport(0, 0, gl.canvas.width, gl.canvas.height);
    gl.useProgram(this.program);
    gl.uniform1i(gl.getUniformLocation(this.program, "toned"), toned);
    gl.activeTexture(gl.TEXTURE0);
    gl.bindTexture(gl.TEXTURE_2D, this.picture);
    gl.bindVertexArray(null);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
  }

  #resize(size) {
    const gl = this.gl;
    this.size = size;
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.sampled);
    for (const [buffer, format, place] of [
      [this.colour, gl.SRGB8_ALPHA8, gl.COLOR_ATTACHMENT0], [this.depth, gl.DEPTH_COMPONENT24, gl.DEPTH_ATTACHMENT],
    ]) {
      gl.bindRenderbuffer(gl.RENDERBUFFER, buffer);
      gl.renderbufferStorageMultisample(gl.RENDERBUFFER, 4, format, ...size);
      gl.framebufferRenderbuffer(gl.FRAMEBUFFER, place, gl.RENDERBUFFER, buffer);
    }
    gl.activeTexture(gl.TEXTURE0);
    gl.bindTexture(gl.TEXTURE_2D, this.picture);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.SRGB8_ALPHA8, ...size, 0, gl.RGBA, gl.UNSIGNED_BYTE, null);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR);
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.resolved);
    gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, this.picture, 0);
  }
}
