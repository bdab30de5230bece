// Opens a PDF with qpdf, and hands its pages to be joined and traced.
#include <fmt/core.h>

#include <algorithm>

#include "core/io/text.hpp"
#include "dressing/pattern/read/paper/shape.hpp"
#include "dressing/pattern/read/pdf/content.hpp"

// These come after the definition in streams.hpp.
#include <qpdf/QPDF.hh>
#include <qpdf/QPDFExc.hh>

namespace toile::pdf {
namespace {

constexpr std::size_t kMostPages = 2000;

void list_pages(const Object& node, PageObject inherited, int depth, std::size_t& visits,
                std::vector<PageObject>& pages, const Path& file) {
  if (depth > kDeepestNesting || ++visits > 4 * kMostPages || pages.size() == kMostPages) {
    throw InputError(file, "",
                     depth > kDeepestNesting
                         ? fmt::format("its list of pages holds itself, or nests more than {} deep", kDeepestNesting)
                         : fmt::format("it has more than {} pages", kMostPages),
                     "export only the pattern's pages");
  }
  const auto inherit = [&](Object& value, const char* key) {
    if (Object own = entry(node, key); !own.isNull() || depth == 0) value = own;
  };
  inherit(inherited.resources, "/Resources");
  inherit(inherited.media_box, "/MediaBox");
  inherit(inherited.crop_box, "/CropBox");
  inherit(inherited.rotation, "/Rotate");
  inherit(inherited.user_unit, "/UserUnit");
  inherit(inherited.contents, "/Contents");
  Object kids = entry(node, "/Kids");
  if (!Object(node).isDictionary())
    throw InputError(file, fmt::format("page {}", pages.size() + 1), "it is missing", "download the file again");
  if (kids.isNull()) pages.push_back(inherited);
  for (const Object& kid : items_of(kids)) list_pages(kid, inherited, depth + 1, visits, pages, file);
}

/// "3-5,9" gives 3, 4, 5 and 9, and nothing gives all.
std::vector<int> page_numbers(const std::string& list, std::size_t count, const Path& file) {
  std::vector<int> numbers;
  const std::string ranges = list.empty() ? fmt::format("1-{}", count) : list;
  for (const std::string_view range : split(ranges, ',')) {
    const std::size_t dash = range.find('-');
    const double first = parse_number(trimmed(range.substr(0, dash))).value_or(0);
    const double last = parse_number(trimmed(range.substr(dash + 1))).value_or(0);
    if (first < 1 || last < first || last > count || first != std::floor(first) || last != std::floor(last)) {
      throw InputError(file, "", fmt::format("it has {} pages, and \"{}\" is not a range of them", count, range),
                       "set `pages` (--pages) as in \"3-18,20\"");
    }
    for (int number = static_cast<int>(first); number <= last; ++number) {
      if (std::ranges::count(numbers, number) == 0) numbers.push_back(number);
    }
  }
  return numbers;
}

std::set<QPDFObjGen> hidden_layers_of(const Object& root) {
  const Object layers = entry(root, "/OCProperties"), shown = entry(layers, "/D");
  const bool all_off = name_in(entry(shown, "/BaseState")) == "/OFF";
  std::set<QPDFObjGen> hidden;
  for (const Object& layer : items_of(all_off ? entry(layers, "/OCGs") : entry(shown, "/OFF")))
    hidden.insert(layer.getObjGen());
  for (const Object& layer : items_of(entry(shown, "/ON"))) {
    if (all_off) hidden.erase(layer.getObjGen());
  }
  return hidden;
}

/// A scan may have frames and rules drawn over it, but no long line that slants or bends.
void refuse_scan(const std::vector<paper::Page>& pages, const Path& file) {
  constexpr double kLong = 0.08 / (paper::kInch / 72);
  const auto is_picture = [](const paper::Page& page) { return page.picture_area > 0.4 * paper::area_of(page.box); };
  const auto picture = std::ranges::find_if(pages, is_picture);
  if (picture == pages.end()) return;
  for (const paper::Page& page : pages) {
    double slanting = 0;
    for (const paper::Stroke& stroke : page.strokes) {
      const bool is_glyph = stroke.is_closed() && norm(bounds_of(stroke.points).size()) < kLong;
      if (!is_glyph && !paper::is_rectilinear(stroke.points)) slanting += length_of(stroke.points);
    }
    if (slanting > kLong) return;
  }
  throw InputError(file, fmt::format("page {}", picture->number),
                   "it is scanned: its pages are pictures, with no drawn outline to read",
                   "ask for the vector PDF, or trace the pieces in a drawing program and save them as SVG");
}

std::vector<paper::Page> read_pages(std::string_view bytes, paper::Paper& paper, const std::string& wanted) {
  const Path& file = paper.file;
  if (bytes.substr(0, 1024).find("%PDF-") == std::string_view::npos)
    throw InputError(file, "", "it does not start as a PDF does", "download or export it again");
  Streams streams(file);
  std::vector<paper::Page> pages;
  std::string place;
  try {
    QPDF pdf;
    pdf.setSuppressWarnings(true);
    pdf.processMemoryFile("", bytes.data(), bytes.size());
    std::vector<PageObject> all;
    std::size_t visits = 0;
    list_pages(entry(pdf.getRoot(), "/Pages"), {}, 0, visits, all, file);
    if (all.empty()) throw InputError(file, "", "it has no pages", "download or export it again");
    Document document{paper, streams, hidden_layers_of(pdf.getRoot())};
    for (const int number : page_numbers(wanted, all.size(), file)) {
      place = fmt::format("page {}", number);
      pages.push_back(read_page(all[number - 1], number, document));
    }
    if (pdf.anyWarnings()) paper.remarks.emplace_back("it is damaged, and was read as far as it could be mended");
  } catch (const InputError&) {
    streams.check(place);
    throw;
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& error) {
    streams.check(place);
    const auto* known = dynamic_cast<const QPDFExc*>(&error);
    if (known != nullptr && known->getErrorCode() == qpdf_e_password) {
      throw InputError(file, "", "it is locked by a password",
                       "save an open copy, as with `qpdf --password=... --decrypt`, and give that");
    }
    throw InputError(file, place,
                     "it is cut off or damaged: " + (known != nullptr ? known->getMessageDetail() : error.what()),
                     "download or export it again");
  }
  streams.check("");
  return pages;
}

}  // namespace
}  // namespace toile::pdf

namespace toile {

Tracing trace_pdf(std::string_view bytes, const Path& file, const PatternOptions& options) {
  paper::Paper sheet;
  sheet.file = file;
  sheet.unit = paper::kInch / 72;
  std::vector<paper::Page> pages = pdf::read_pages(bytes, sheet, options.paper.pages);
  pdf::refuse_scan(pages, file);
  paper::join_pages(std::move(pages), options.paper, sheet);
  return paper::trace(std::move(sheet), options);
}

}  // namespace toile
