#pragma once

#include "bindings.hpp"
#include "layers.hpp"
#include "windows/task.hpp"

namespace hk::bindings {

using Arrays = std::map<std::string, Array<float>>;

inline Table to_table(const Array<float>& array) {
  const int rows = array.ndim() > 1 ? static_cast<int>(array.shape(0)) : 1;
  Table table(rows, rows ? static_cast<int>(array.size()) / rows : 0);
  std::ranges::copy(view(array), table.values.begin());
  return table;
}

inline Parameters to_parameters(const Arrays& arrays) {
  Parameters parameters;
  for (const auto& [name, array] : arrays) parameters.emplace(name, to_table(array));
  return parameters;
}

inline Array<float> from_table(const Table& table) {
  return Array<float>({table.rows, table.columns}, table.values.data());
}

// A class of its own, so that Python holds the model and never converts the function.
struct NativePrices {
  windows::PriceModel model;
};

}  // namespace hk::bindings
