#version 300 es
precision highp float;
precision highp int;

const int kStops = 6, kDetailPlanes = 6;
const int kFabric = 0, kFloor = 1, kMap = 2, kGrey = 3, kReading = 4;

centroid in vec3 place, facing, front;
centroid in vec4 back, detail[kDetailPlanes], frontField, backField;
centroid in vec2 texturePlace;
centroid in float level, floorShade;

uniform int paint, planes;
uniform vec3 eye, frontColour, backColour, disc, stopColours[kStops];
uniform sampler2D albedo, firstMaps, secondMaps;
uniform mat2 tileOfUv;

out vec4 colour;  // linear; the fabric's is halved, to leave the film room above white

vec4 fromSrgb(vec3 srgb) {
  return vec4(mix(srgb / 12.92, pow((srgb + 0.055) / 1.055, vec3(2.4)), step(0.04045, srgb)), 1);
}

vec3 fabric() {
  vec3 light = front;
  if (planes > 1) {
    vec4 first = texture(firstMaps, tileOfUv * texturePlace) * 2.0 - 1.0;
    vec4 second = texture(secondMaps, tileOfUv * texturePlace) * 2.0 - 1.0;
    for (int c = 0; c < 3; c++) light[c] += dot(detail[c], first) + dot(detail[c + 3], second);
  }
  vec3 face = planes > 0 ? texture(albedo, texturePlace).rgb : frontColour;
  if (!gl_FrontFacing) return face * backField.rgb + mix(backColour, face, back.a) * back.rgb * (1.0 - backField.a);
  // The light field has no weave, so the BTF's is laid over it.
  vec3 weave = clamp((light + 1e-3) / (front + 1e-3), 0.0, 3.0);
  return face * (frontField.rgb * weave + light * (1.0 - frontField.a));
}

void main() {
  float shade = 0.62 + 0.38 * sqrt(abs(dot(normalize(facing), normalize(eye - place))));
  if (paint == kFabric) {
    colour = vec4(fabric() / 2.0, 1);
  } else if (paint == kFloor) {
    colour = vec4(0, 0, 0, 0.5 * floorShade * (1.0 - smoothstep(0.3, 1.0, length(place.xz - disc.xy) / disc.z)));
  } else if (paint == kMap) {
    float at = clamp(level, 0.0, 1.0) * float(kStops - 1);
    int stop = min(int(at), kStops - 2);
    colour = fromSrgb(mix(stopColours[stop], stopColours[stop + 1], at - float(stop)) * shade);
  } else if (paint == kGrey) {
    colour = fromSrgb(vec3(0.66, 0.65, 0.64) * shade * shade);
  } else {
    colour = fromSrgb(vec3(level, 1, 0));
  }
}
