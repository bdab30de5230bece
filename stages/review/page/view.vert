#version 300 es
// Sums the shadowed light of each cell of the sky against the BTF's weights. The BTF is linear in its maps, so the
// fragment shader only has to multiply these sums by the maps.
const int kCells = 64, kDetailPlanes = 6;

in vec3 position;
in vec4 normal;  // w is 1 where the back looks as the front does
in vec4 tangent, bounced, levels;
in vec4 field0, field1, field2, field3, field4;  // a FieldVertex of light_field.hpp
in vec2 uv;
in uvec4 openFirst, openSecond;

uniform mat4 projection;
uniform vec3 eye, ambient, cellDirections[kCells], cellValues[kCells];
uniform highp sampler3D weights;
uniform int planes;  // to sum: none for a matte surface, the mean alone, or the detail as well
uniform int map;     // or -1 for the fabric
uniform float translucency, traced;
uniform vec2 angles;  // the camera's azimuth and elevation

// A sliver that covers no pixel's centre would otherwise be shaded from far outside itself.
centroid out vec3 place, facing, front;
centroid out vec4 back, detail[kDetailPlanes];
centroid out vec4 frontField, backField;  // premultiplied by their share
centroid out vec2 texturePlace;
centroid out float level, floorShade;

vec2 onGrid(vec3 direction, float steps) {
  return (direction.xy / (1.0 + max(direction.z, 0.0)) * 0.5 + 0.5) * (steps - 1.0);
}

// The texture unit blends three of the four angles.
vec4 weightsAt(int plane, vec2 view, vec2 light) {
  vec3 size = vec3(textureSize(weights, 0));
  float column = min(floor(view.x), size.x - 2.0);
  vec3 at = vec3(light.x, light.y + column * size.x, view.y + float(plane) * size.x) + 0.5;
  return mix(textureLod(weights, at / size, 0.0), textureLod(weights, (at + vec3(0, size.x, 0)) / size, 0.0), view.x - column);
}

vec4 brightness(vec4 bytes) { return exp2((bytes - 192.0) / 16.0); }

// Catmull-Rom's weights for four azimuths from `first` on.
vec4 weightsFrom(float first) {
  vec4 d = abs(mod(angles.x * (16.0 / 6.2831853) - first - vec4(0, 1, 2, 3) + 8.0, 16.0) - 8.0);
  return mix(1.0 + d * d * (1.5 * d - 2.5), -0.5 * (d - 1.0) * (d - 2.0) * (d - 2.0), step(1.0, d)) * step(d, vec4(2));
}

vec3 lightField() {
  float green = dot(brightness(field0), weightsFrom(0.0)) + dot(brightness(field1), weightsFrom(4.0)) +
                dot(brightness(field2), weightsFrom(8.0)) + dot(brightness(field3), weightsFrom(12.0));
  vec4 rest = brightness(field4);
  return vec3(rest.x, 1, rest.y) * max(green, 0.0) * pow(rest.z, angles.y);
}

void main() {
  gl_Position = projection * vec4(position, 1);
  place = position;
  facing = normalize(normal.xyz);
  texturePlace = uv;
  level = levels[max(map, 0)];
  mat3 frame = mat3(tangent.xyz, cross(facing, tangent.xyz) * tangent.w, facing);
  float steps = float(textureSize(weights, 0).x);
  vec2 view = onGrid(normalize(eye - position) * frame, steps);

  vec4 sums[kDetailPlanes];
  for (int plane = 0; plane < kDetailPlanes; plane++) sums[plane] = vec4(0);
  vec3 reflected = vec3(0), onFront = vec3(0), onBack = vec3(0), unshadowed = vec3(1e-6);
  for (int cell = 0; cell < (map < 0 ? kCells : 0); cell++) {
    uint word = cell < kCells / 2 ? openFirst[cell / 8 % 4] : openSecond[cell / 8 % 4];
    float open = float(word >> (4 * (cell % 8)) & 15u) / 15.0;
    vec3 light = cellDirections[cell] * frame, arriving = cellValues[cell] * light.z * open;
    if (light.z <= 0.0) {
      onBack -= arriving;
      continue;
    }
    unshadowed += cellValues[cell] * light.z;
    onFront += arriving;
    if (planes == 0 || open == 0.0) continue;
    vec2 at = onGrid(light, steps);
    reflected += arriving * weightsAt(0, view, at).rgb;
    if (planes == 1) continue;
    for (int plane = 0; plane < kDetailPlanes; plane++) sums[plane] += arriving[plane % 3] * weightsAt(plane + 1, view, at);
  }
  for (int plane = 0; plane < kDetailPlanes; plane++) detail[plane] = sums[plane];
  front = (planes == 0 ? onFront : reflected) + bounced.rgb * ambient + translucency * onBack;
  back = vec4(onBack + translucency * onFront + 0.08 * ambient, normal.w);
  vec4 field = traced > 0.0 ? vec4(lightField(), 1) * traced : vec4(0);
  frontField = field4.w > 200.0 ? field : vec4(0);
  backField = field4.w == 128.0 ? field : vec4(0);
  floorShade = max(1.0 - onFront.g / unshadowed.g, 0.0);
}
