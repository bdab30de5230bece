// A depth-buffered rasterizer: the scene is small, and this needs no WebGL, which remote desktops often lack.
// `project` takes a point to pixels and its nearness in mm; `colourOfFace` is given a face and whether its front shows.
function rasterize(image, depth, { points, faces }, project, colourOfFace) {
  const { width, height, data: pixels } = image, shownAt = points.map(project), scale = project.scale;
  faces.forEach((face, index) => {
    const [ax, ay, az] = shownAt[face[0]], [bx, by, bz] = shownAt[face[1]], [cx, cy, cz] = shownAt[face[2]];
    const area = (bx - ax) * (cy - ay) - (by - ay) * (cx - ax), colour = area && colourOfFace(index, area < 0);
    if (!colour) return;
    const nx = ((by - ay) * (cz - az) - (bz - az) * (cy - ay)) * scale,
          ny = ((bz - az) * (cx - ax) - (bx - ax) * (cz - az)) * scale;
    const light = 0.55 + 0.45 * Math.abs((-0.3 * nx - 0.35 * ny + 0.89 * area) / Math.hypot(nx, ny, area));
    const right = Math.min(Math.max(ax, bx, cx), width - 1), bottom = Math.min(Math.max(ay, by, cy), height - 1);
    for (let y = Math.max(Math.ceil(Math.min(ay, by, cy)), 0); y <= bottom; y++) {
      for (let x = Math.max(Math.ceil(Math.min(ax, bx, cx)), 0); x <= right; x++) {
        const u = ((x - ax) * (cy - ay) - (y - ay) * (cx - ax)) / area,
              v = ((bx - ax) * (y - ay) - (by - ay) * (x - ax)) / area;
        const z = az + u * (bz - az) + v * (cz - az), i = y * width + x;
        if (u < -1e-9 || v < -1e-9 || u + v > 1 + 1e-9 || z <= depth[i]) continue;
        depth[i] = z;
        for (let k = 0; k < 3; k++) pixels[4 * i + k] = colour[k] * light;
        pixels[4 * i + 3] = 255;
      }
    }
  });
}
