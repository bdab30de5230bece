// Small vectors for host and device code. Templated on the scalar, and free of Eigen so that they cost no build time;
// decompositions and sparse solves use Eigen inside a .cpp file.
#pragma once

#include <cmath>

#ifdef __CUDACC__
#define TOILE_HD __host__ __device__
#else
#define TOILE_HD
#endif

namespace toile {

inline constexpr double kPi = 3.14159265358979323846;

TOILE_HD constexpr double radians(double angle) { return angle * (kPi / 180); }
TOILE_HD constexpr double degrees(double angle) { return angle * (180 / kPi); }

// By value, unlike std::min and std::max, so that device code can pass them constants.
template <class T>
TOILE_HD constexpr T lesser(T a, T b) {
  return b < a ? b : a;
}
template <class T>
TOILE_HD constexpr T greater(T a, T b) {
  return a < b ? b : a;
}
template <class T>
TOILE_HD constexpr T clamped(T value, T low, T high) {
  return lesser(greater(value, low), high);
}
template <class T>
TOILE_HD constexpr T square(T value) {
  return value * value;
}

template <class T>
struct Vec2 {
  T x{}, y{};

  TOILE_HD constexpr T operator[](int i) const { return i == 0 ? x : y; }
  TOILE_HD constexpr T& operator[](int i) { return i == 0 ? x : y; }
  template <class U>
  TOILE_HD constexpr Vec2<U> as() const {
    return {static_cast<U>(x), static_cast<U>(y)};
  }

  TOILE_HD constexpr Vec2 operator-() const { return {-x, -y}; }
  TOILE_HD constexpr Vec2 operator+(Vec2 b) const { return {x + b.x, y + b.y}; }
  TOILE_HD constexpr Vec2 operator-(Vec2 b) const { return {x - b.x, y - b.y}; }
  TOILE_HD constexpr Vec2 operator*(T s) const { return {x * s, y * s}; }
  TOILE_HD constexpr Vec2 operator/(T s) const { return {x / s, y / s}; }
  TOILE_HD friend constexpr Vec2 operator*(T s, Vec2 a) { return a * s; }
  TOILE_HD constexpr Vec2& operator+=(Vec2 b) { return *this = *this + b; }
  TOILE_HD constexpr Vec2& operator-=(Vec2 b) { return *this = *this - b; }
  TOILE_HD constexpr Vec2& operator*=(T s) { return *this = *this * s; }
  TOILE_HD constexpr bool operator==(const Vec2& b) const { return x == b.x && y == b.y; }
};

template <class T>
struct Vec3 {
  T x{}, y{}, z{};

  TOILE_HD constexpr T operator[](int i) const { return i == 0 ? x : i == 1 ? y : z; }
  TOILE_HD constexpr T& operator[](int i) { return i == 0 ? x : i == 1 ? y : z; }
  template <class U>
  TOILE_HD constexpr Vec3<U> as() const {
    return {static_cast<U>(x), static_cast<U>(y), static_cast<U>(z)};
  }

  TOILE_HD constexpr Vec3 operator-() const { return {-x, -y, -z}; }
  TOILE_HD constexpr Vec3 operator+(Vec3 b) const { return {x + b.x, y + b.y, z + b.z}; }
  TOILE_HD constexpr Vec3 operator-(Vec3 b) const { return {x - b.x, y - b.y, z - b.z}; }
  TOILE_HD constexpr Vec3 operator*(Vec3 b) const { return {x * b.x, y * b.y, z * b.z}; }
  TOILE_HD constexpr Vec3 operator*(T s) const { return {x * s, y * s, z * s}; }
  TOILE_HD constexpr Vec3 operator/(T s) const { return *this * (T(1) / s); }
  TOILE_HD friend constexpr Vec3 operator*(T s, Vec3 a) { return a * s; }
  TOILE_HD constexpr Vec3& operator+=(Vec3 b) { return *this = *this + b; }
  TOILE_HD constexpr Vec3& operator-=(Vec3 b) { return *this = *this - b; }
  TOILE_HD constexpr Vec3& operator*=(Vec3 b) { return *this = *this * b; }
  TOILE_HD constexpr Vec3& operator*=(T s) { return *this = *this * s; }
  TOILE_HD constexpr bool operator==(const Vec3& b) const { return x == b.x && y == b.y && z == b.z; }
};

using Vec2f = Vec2<float>;
using Vec2d = Vec2<double>;
using Vec3f = Vec3<float>;
using Vec3d = Vec3<double>;

template <class T>
TOILE_HD constexpr T dot(Vec2<T> a, Vec2<T> b) {
  return a.x * b.x + a.y * b.y;
}
template <class T>
TOILE_HD constexpr T dot(Vec3<T> a, Vec3<T> b) {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}
template <class T>
TOILE_HD constexpr T cross(Vec2<T> a, Vec2<T> b) {
  return a.x * b.y - a.y * b.x;
}
template <class T>
TOILE_HD constexpr Vec3<T> cross(Vec3<T> a, Vec3<T> b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
template <class V>
TOILE_HD constexpr auto norm2(V a) {
  return dot(a, a);
}
template <class V>
TOILE_HD inline auto norm(V a) {
  return std::sqrt(dot(a, a));
}

/// The zero vector stays zero.
template <class V>
TOILE_HD inline V normalized(V a) {
  const auto length = norm(a);
  return length > 0 ? a / length : a;
}

template <class V, class T>
TOILE_HD constexpr V mix(V a, V b, T t) {
  return a + (b - a) * t;
}
template <class T>
TOILE_HD constexpr Vec2<T> lesser(Vec2<T> a, Vec2<T> b) {
  return {lesser(a.x, b.x), lesser(a.y, b.y)};
}
template <class T>
TOILE_HD constexpr Vec2<T> greater(Vec2<T> a, Vec2<T> b) {
  return {greater(a.x, b.x), greater(a.y, b.y)};
}
template <class T>
TOILE_HD constexpr Vec3<T> lesser(Vec3<T> a, Vec3<T> b) {
  return {lesser(a.x, b.x), lesser(a.y, b.y), lesser(a.z, b.z)};
}
template <class T>
TOILE_HD constexpr Vec3<T> greater(Vec3<T> a, Vec3<T> b) {
  return {greater(a.x, b.x), greater(a.y, b.y), greater(a.z, b.z)};
}
template <class T>
TOILE_HD constexpr Vec2<T> left_of(Vec2<T> a) {
  return {-a.y, a.x};
}

/// Counter-clockwise.
template <class T>
TOILE_HD Vec2<T> rotated(Vec2<T> a, T angle) {
  return a * std::cos(angle) + left_of(a) * std::sin(angle);
}

/// About a unit axis, by the right-hand rule.
template <class T>
TOILE_HD Vec3<T> rotated(Vec3<T> a, Vec3<T> axis, T angle) {
  const Vec3<T> along = axis * dot(a, axis);
  return along + (a - along) * std::cos(angle) + cross(axis, a) * std::sin(angle);
}

template <class T>
bool is_finite(Vec2<T> a) {
  return std::isfinite(a.x) && std::isfinite(a.y);
}
template <class T>
bool is_finite(Vec3<T> a) {
  return std::isfinite(a.x) && std::isfinite(a.y) && std::isfinite(a.z);
}

/// An axis-aligned box; empty until it is given a point.
template <class V>
struct Bounds {
  V low, high;
  bool empty = true;

  void add(V point) {
    low = empty ? point : lesser(low, point);
    high = empty ? point : greater(high, point);
    empty = false;
  }
  V size() const { return high - low; }
  V centre() const { return (low + high) / 2; }
};

template <class Points>
auto bounds_of(const Points& points) {
  Bounds<typename Points::value_type> bounds;
  for (const auto& point : points) bounds.add(point);
  return bounds;
}

}  // namespace toile
