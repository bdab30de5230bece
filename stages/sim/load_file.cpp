#include "stages/sim/load_file.hpp"

#include "core/io/files.hpp"
#include "core/io/json.hpp"
#include "sim/garment/wardrobe.hpp"
#include "sim/newton/barrier_solver.hpp"

namespace toile {
namespace {

constexpr int kVersion = 1;

std::vector<double> to_millionths(std::vector<double> values) {
  for (double& value : values) value = std::round(1e6 * value) / 1e6;
  return values;
}

}  // namespace

std::vector<GarmentLoads> loads_by_garment(const sim::Wardrobe& wardrobe, const sim::Loads& loads) {
  const std::vector<Garment> garments = wardrobe.garments();
  std::vector<int> layer;  // the colliders lie under every garment
  for (int i = 0; i < std::ssize(garments); ++i) layer.insert(layer.end(), garments[i].mesh.points.size(), i);
  const auto layer_of = [&](int vertex) { return vertex < std::ssize(layer) ? layer[vertex] : -1; };

  std::vector<double> bearing(layer.size());
  for (const sim::ContactForce& contact : loads.touches) {
    Bounds<int> layers{};
    for (const int vertex : contact.vertex) {
      if (vertex >= 0) layers.add(layer_of(vertex));
    }
    for (int k = 0; k < 4 && layers.low < layers.high; ++k) {
      if (contact.vertex[k] >= 0 && layer_of(contact.vertex[k]) == layers.high)
        bearing[contact.vertex[k]] += contact.force * std::abs(contact.weight[k]);
    }
  }

  std::vector<GarmentLoads> all(garments.size());
  for (std::size_t vertex = 0; vertex < loads.tension.size(); ++vertex) {
    all[layer[vertex]].tension.push_back(loads.tension[vertex]);
    all[layer[vertex]].bearing.push_back(bearing[vertex]);
  }
  auto fabric = wardrobe.scene.fabric_of_panel.begin();
  for (std::size_t i = 0; i < garments.size(); ++i) {
    while (all[i].strain_limit.size() < garments[i].panel_names.size())
      all[i].strain_limit.push_back(fabric++->strain_limit);
  }
  return all;
}

void write_loads(const Path& file, const std::vector<GarmentLoads>& garments) {
  nlohmann::json all{{"version", kVersion}, {"garments", nlohmann::json::array()}};
  for (const GarmentLoads& garment : garments) {
    all["garments"].push_back({{"strain_limit", garment.strain_limit},
                               {"tension_n_per_m", to_millionths(garment.tension)},
                               {"bearing_n", to_millionths(garment.bearing)}});
  }
  write_bytes(file, json_text(all) + "\n");
}

std::vector<GarmentLoads> read_loads(const Path& file) try {
  const auto all = json_from(read_bytes(file));
  if (all.at("version") != kVersion)
    throw InputError(file, "", "another version of toile wrote this", "run `toile sim` again");
  std::vector<GarmentLoads> garments;
  for (const auto& garment : all.at("garments"))
    garments.push_back({garment.at("strain_limit"), garment.at("tension_n_per_m"), garment.at("bearing_n")});
  return garments;
} catch (const nlohmann::json::exception& error) {
  throw InputError(file, "", std::string("it is damaged: ") + error.what(), "run `toile sim` again");
}

}  // namespace toile
