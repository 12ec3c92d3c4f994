#include "guidance/learned_steps.hpp"

namespace hk {

void LearnedSteps::plan(const Node& node, std::span<const float> flow, const CityFeatures& around,
                        int first_new) {
  if (!wanted()) return;
  const Graph& graph = *node.graph;
  own_.resize(graph.cities);
  for (int city = 0; city < graph.cities; ++city) own_[city] = {moved_[city], 0, 0};
  for (int k = first_new; k < count(node.cuts); ++k) {
    for (const auto [edge, coefficient] : node.cuts[k].cut->terms) {
      const float doubt = flow[edge] * (1 - flow[edge]);
      for (const int city : {graph.edges[edge].u, graph.edges[edge].v}) {
        own_[city].pushed += flow[edge] * static_cast<float>(coefficient);
        own_[city].strained += doubt;
      }
    }
  }
  for (Signals& signals : own_) signals.pushed = std::abs(signals.pushed);
  const auto spread = [&](const std::vector<Signals>& from, std::vector<Signals>& to) {
    to.assign(graph.cities, {});
    for (int e = 0; e < graph.size(); ++e) {
      if (flow[e] < 0.02f) continue;
      const auto [u, v] = graph.edges[e];
      for (const auto [a, b] : {Edge{u, v}, Edge{v, u}}) {
        to[a].moved += 0.5f * flow[e] * from[b].moved;
        to[a].pushed += 0.5f * flow[e] * from[b].pushed;
        to[a].strained += 0.5f * flow[e] * from[b].strained;
      }
    }
  };
  spread(own_, near_);
  spread(near_, far_);
  const float gap = soft_log((static_cast<double>(context_.incumbent.threshold()) - node.estimate) /
                             context_.edge_scale);
  features_.clear();
  for (int city = 0; city < graph.cities; ++city) {
    const CityFeatures::City& here = around.cities[city];
    const Signals &own = own_[city], &near = near_[city], &far = far_[city];
    features_.push_back({soft_log(here.room), soft_log(here.reach), here.doubt, soft_log(here.load),
                         gap, soft_log(node.pace), soft_log(own.moved), soft_log(own.pushed),
                         soft_log(own.strained), soft_log(near.moved), soft_log(near.pushed),
                         soft_log(near.strained), soft_log(far.moved), soft_log(far.pushed),
                         soft_log(far.strained)});
  }
  if (!learned()) return;
  double total = 0;
  for (const Features& features : features_) {
    const Outcome outcome = context_.hooks.predict(Choice::kStep, features);
    total += factors_.emplace_back(soft_exp(outcome[0]));
  }
  for (float& factor : factors_) factor *= graph.cities / total;
}

void LearnedSteps::finish(const Node& node) {
  if (!wanted()) return;
  moved_.resize(node.theta.size());
  double drift = 0;
  for (int city = 0; city < count(moved_); ++city)
    drift += (node.theta[city] - start_[city]) / count(moved_);
  for (int city = 0; city < count(moved_); ++city) {
    moved_[city] =
        static_cast<float>(std::abs(node.theta[city] - start_[city] - drift) / context_.edge_scale);
  }
  if (context_.hooks.on_outcome) {
    // Neighbouring cities teach much the same, so a sample will do.
    for (int city = 0; city < count(features_); city += 8) {
      context_.hooks.on_outcome(Choice::kStep, features_[city],
                                {soft_log(moved_[city]), soft_log(moved_[city])});
    }
  }
  features_.clear();
  factors_.clear();
}

}  // namespace hk
