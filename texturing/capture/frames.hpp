// What the frame tells of each photograph of a many-view capture.
#pragma once

#include "texturing/capture/capture.hpp"
#include "texturing/capture/cloth_plane.hpp"
#include "texturing/capture/lamp.hpp"

namespace toile {

struct FramedPhotograph {
  Path file;
  std::string fault;  ///< why it is of no use
  Vec2<int> size;
  double focal_mm = 0, blur_px = 0;
  std::vector<Marker> markers;
  PosedCamera camera;
  FoundLamp lamp;
  FrameColours colours;
  WindowView window;
};

struct FramedSet {
  std::vector<FramedPhotograph> photographs;
  double mm_per_unit = 1;  ///< true millimetres to one of the frame's
};

/// Finds the markers, the lenses, and each camera and lamp. Each photograph is read twice, and none is kept.
FramedSet solve_frames(const std::vector<Path>& files, const CaptureOptions& options, Capture& capture);

/// Names and removes those with a fault.
void drop_faulty(std::vector<FramedPhotograph>& photographs, Capture& capture);

/// Removes the markers that are not on one size of frame, and gives that size.
std::optional<target::Size> keep_frame_markers(std::vector<Marker>& markers);

}  // namespace toile
