#include "dressing/pattern/infer/choice.hpp"

#include <glpk.h>

#include <algorithm>
#include <memory>

namespace toile::infer {
namespace {

/// A count and not a time, so that the answer is the same on every machine.
constexpr int kMostNodes = 100;

using Terms = std::vector<std::pair<int, double>>;

/// How much of each shape is sewn, which tells one way of sewing from another. It is the same for mirror images and for
/// cuts that are alike.
std::vector<long> signature_of(const Cutting& cutting, const Part& part) {
  std::map<int, double> lengths;
  for (const Join& join : part.ring.joins) {
    for (const Border& side : join.sides) {
      for (const Stretch& stretch : side) lengths[cutting.cuts[stretch.place.cut].shape] += stretch.length;
    }
  }
  std::vector<long> signature;
  for (const auto& [shape, length] : lengths) signature.insert(signature.end(), {shape, std::lround(length / 0.01)});
  return signature;
}

class Program {
 public:
  Program(const Cutting& cutting, const std::vector<Part>& parts, const std::vector<Link>& links)
      : parts_(parts), links_(links), problem_(glp_create_prob(), glp_delete_prob) {
    glp_set_obj_dir(problem_.get(), GLP_MAX);
    for (const Part& part : parts) add_column(part.score);
    for (const Part& part : parts) add_column(part.alone);
    for (const Link& link : links) add_column(link.score);

    std::vector<Terms> hanging(parts.size());
    std::map<std::pair<int, int>, Terms> at_end;
    for (int i = 0; i < std::ssize(links); ++i) {
      hanging[links[i].lower].emplace_back(link_column(i), 1);
      at_end[{links[i].upper, links[i].end}].emplace_back(link_column(i), 1);
    }
    Terms roots;
    for (int part = 0; part < std::ssize(parts); ++part) {
      if (parts[part].alone < -20) allow(root_column(part), false);
      roots.emplace_back(root_column(part), 1);
      hanging[part].insert(hanging[part].end(), {{root_column(part), 1}, {part + 1, -1}});
      add_row(hanging[part], GLP_FX, 0);
    }
    add_row(roots, GLP_FX, 1);
    for (auto& [end, terms] : at_end) {
      terms.emplace_back(end.first + 1, -1);
      add_row(terms, GLP_UP, 0);
    }
    for (int cut = 0; cut < std::ssize(cutting.cuts); ++cut) {
      Terms uses, balance;
      const int twin = cutting.cuts[cut].twin;
      // One of two cuts that are each symmetric is only a second ply, or a miscount.
      const bool needs_twin =
          twin > cut && (!cutting.cuts[cut].axis || cutting.words(cut).has_any({Word::sleeve, Word::cuff}));
      for (int part = 0; part < std::ssize(parts); ++part) {
        const CutSet& cuts = parts[part].ring.cuts;
        if (cuts[cut]) uses.emplace_back(part + 1, 1);
        const bool is_limb = parts[part].role == Role::sleeve || parts[part].role == Role::cuff;
        if (twin > cut && (needs_twin || is_limb) && cuts[cut] != cuts[twin])
          balance.emplace_back(part + 1, cuts[cut] ? 1 : -1);
      }
      add_row(uses, GLP_UP, 1);
      add_row(balance, GLP_FX, 0);
    }
  }

  void allow(int column, bool is_allowed) {
    glp_set_col_bnds(problem_.get(), column, is_allowed ? GLP_DB : GLP_FX, 0, is_allowed ? 1 : 0);
  }

  std::optional<Choice> solve() {
    if (!run()) return std::nullopt;
    const auto is_on = [&](int column) { return glp_mip_col_val(problem_.get(), column) > 0.5; };
    Choice choice{glp_mip_obj_val(problem_.get())};
    while (!is_on(root_column(choice.root))) ++choice.root;
    for (std::size_t reached = 0; reached <= choice.links.size(); ++reached) {
      const int upper = reached == 0 ? choice.root : choice.links[reached - 1].lower;
      for (int i = 0; i < std::ssize(links_); ++i) {
        if (links_[i].upper == upper && is_on(link_column(i))) choice.links.push_back(links_[i]);
      }
    }
    return choice;
  }

 private:
  int root_column(int part) const { return static_cast<int>(parts_.size()) + part + 1; }
  int link_column(int link) const { return 2 * static_cast<int>(parts_.size()) + link + 1; }

  void add_column(double score) {
    const int column = glp_add_cols(problem_.get(), 1);
    glp_set_col_kind(problem_.get(), column, GLP_BV);
    glp_set_obj_coef(problem_.get(), column, std::round(1000 * greater(score, kNever)) / 1000);
  }

  void add_row(const Terms& terms, int bound, double value) {
    if (terms.empty()) return;
    std::vector<int> columns{0};
    std::vector<double> weights{0};
    for (const auto& [column, weight] : terms) {
      columns.push_back(column);
      weights.push_back(weight);
    }
    const int row = glp_add_rows(problem_.get(), 1);
    glp_set_row_bnds(problem_.get(), row, bound, value, value);
    glp_set_mat_row(problem_.get(), row, static_cast<int>(terms.size()), columns.data(), weights.data());
  }

  bool run() {
    glp_smcp relaxed;
    glp_init_smcp(&relaxed);
    relaxed.msg_lev = GLP_MSG_OFF;
    relaxed.meth = GLP_DUALP;
    if (glp_simplex(problem_.get(), &relaxed) != 0 || glp_get_status(problem_.get()) != GLP_OPT) return false;
    glp_iocp whole;
    glp_init_iocp(&whole);
    whole.msg_lev = GLP_MSG_OFF;
    whole.cb_func = [](glp_tree* tree, void* /*info*/) {
      int nodes = 0;
      glp_ios_tree_size(tree, nullptr, nullptr, &nodes);
      const bool has_answer = glp_mip_status(glp_ios_get_prob(tree)) == GLP_FEAS;
      if (nodes > (has_answer ? kMostNodes : 10 * kMostNodes)) glp_ios_terminate(tree);
    };
    glp_intopt(problem_.get(), &whole);
    return glp_mip_status(problem_.get()) == GLP_OPT || glp_mip_status(problem_.get()) == GLP_FEAS;
  }

  const std::vector<Part>& parts_;
  const std::vector<Link>& links_;
  std::unique_ptr<glp_prob, void (*)(glp_prob*)> problem_;
};

}  // namespace

std::vector<Choice> choose(const Cutting& cutting, const std::vector<Part>& parts, const std::vector<Link>& links) {
  if (parts.empty()) return {};
  Program program(cutting, parts, links);
  std::optional<Choice> best = program.solve();
  if (!best) return {};
  std::vector<std::vector<long>> signatures;
  signatures.reserve(parts.size());
  for (const Part& part : parts) signatures.push_back(signature_of(cutting, part));
  std::vector<int> chosen{best->root};
  for (const Link& link : best->links) chosen.push_back(link.lower);

  // To use another of a pattern's alternatives is not to doubt how these are sewn.
  CutSet used;
  for (const int part : chosen) used |= parts[part].ring.cuts;
  const auto is_of_used = [&](int part) { return (parts[part].ring.cuts & ~used).none(); };
  for (int part = 0; part < std::ssize(parts); ++part) program.allow(part + 1, is_of_used(part));

  std::vector<Choice> others;
  std::map<std::vector<long>, double> known;
  for (const int part : chosen) {
    if (!known.contains(signatures[part])) {
      const auto allow_alike = [&](bool is_allowed) {
        for (int other = 0; other < std::ssize(parts); ++other) {
          if (signatures[other] == signatures[part] && is_of_used(other)) program.allow(other + 1, is_allowed);
        }
      };
      allow_alike(false);
      const std::optional<Choice> other = program.solve();
      allow_alike(true);
      known[signatures[part]] = other ? 1 / (1 + std::exp(other->score - best->score)) : 1;
      if (other) others.push_back(*other);
    }
    best->confidence[part] = known[signatures[part]];
  }
  std::ranges::stable_sort(others, std::greater(), &Choice::score);
  others.insert(others.begin(), *best);
  return others;
}

}  // namespace toile::infer
