#include "guidance/ask_model.hpp"

#include <cmath>

namespace hk {

std::optional<std::vector<double>> ask_model(Context& context, const Node* node) {
  const Options& options = context.options;
  if (!context.hooks.multipliers || (node ? node->depth() : 0) >= options.model_levels ||
      (options.model_calls >= 0 && context.model_calls >= options.model_calls) ||
      context.control.stopped()) {
    return {};
  }
  ++context.model_calls;
  std::vector<double> theta(context.problem.size());
  const double start = context.control.seconds();
  context.hooks.multipliers(node, context.control, theta);
  context.model_nanoseconds += std::llround(1e9 * (context.control.seconds() - start));

  const double longest_tour = (context.problem.costs().largest() + 1) * context.problem.size();
  for (double& value : theta) {
    if (!(std::abs(value) <= longest_tour)) {
      ++context.model_rejections;
      return {};
    }
    value *= static_cast<double>(context.units.one);
  }
  return theta;
}

}  // namespace hk
