// The properties that decide whether and how an SVG element is drawn, from its attributes, its `style` and the
// document's style sheets. Selectors may have names, classes, ids and ancestors; rules with anything else are not used.
#pragma once

#include <map>
#include <pugixml.hpp>

#include "dressing/pattern/read/paper/paper.hpp"

namespace toile {

/// Without its namespace.
std::string_view svg_name(pugi::xml_node element);

struct SvgStyle {
  std::optional<std::uint32_t> stroke, fill = 0;  ///< nothing for none
  std::uint32_t colour = 0;
  double width = 1, font_size = 16;
  double anchor = 0;  ///< the share of a text that lies before its point
  std::vector<double> dashes;
  bool is_visible = true;    ///< a child may undo this
  bool is_displayed = true;  ///< but not this
  bool has_clear_stroke = false, has_clear_fill = false;
};

class SvgStyleSheet {
 public:
  SvgStyleSheet(pugi::xml_node root, const paper::Paper& paper);

  SvgStyle style_of(pugi::xml_node element, SvgStyle inherited) const;

 private:
  struct Step {
    std::vector<std::string> marks;  ///< "path", ".outline" and "#front" must all hold
    bool is_parent = false;          ///< of the next step's element, and not just an ancestor
  };
  struct Rule {
    std::vector<Step> steps;
    int weight = 0;
    std::size_t block = 0;
  };

  void read(std::string text);
  void add_rule(std::string_view selector);
  bool matches(const Rule& rule, std::size_t step, pugi::xml_node element) const;

  const paper::Paper& paper_;
  std::vector<std::string> blocks_;
  std::multimap<std::string, Rule> rules_;  ///< by one mark of the last step
};

}  // namespace toile
