// A DXF file as a list of records, each a type with its group codes and values.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/error.hpp"

namespace toile {

struct DxfTag {
  int code = 0;
  double number = 0;
  std::string text;
};

struct DxfRecord {
  std::string type;
  std::size_t position = 0;  ///< a line, or a byte in a binary file
  std::vector<DxfTag> tags;

  double number(int code, double fallback = 0) const;
  std::vector<double> numbers(int code) const;
  std::string text(int code) const;
};

bool is_binary_dxf(std::string_view bytes);

/// For text that is not Unicode: what the header says, or else what the text seems to be.
struct DxfCodePage {
  std::string name;
  bool overrules_utf8 = false;  ///< it is guessed from the text or given by the user, not the header's
};
DxfCodePage dxf_code_page(std::string_view bytes);

/// Up to the EOF record, which must be there. Text is UTF-8, and every number is finite.
std::vector<DxfRecord> read_dxf_records(std::string_view bytes, const Path& file, const std::string& encoding = {});

}  // namespace toile
