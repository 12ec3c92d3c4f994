#include "windows/state_graph.hpp"

namespace hk::windows {
namespace {

std::int64_t bytes_of(const Layer& layer) {
  const std::int64_t of_state = 40 + 8 * layer.blocked.words();
  return layer.size() * of_state + std::ssize(layer.arcs) * 4;
}

// An upper estimate, which spares building most of a graph that cannot fit.
double arcs_by_positions(const TightDay& tight) {
  double arcs = 0;
  for (int i = 0; i < tight.size(); ++i) {
    for (const int j : tight.successors[i]) {
      const int first = std::max(tight.first_position[i] + 1, tight.first_position[j]);
      const int last = std::min(tight.last_position(i) + 1, tight.last_position(j));
      arcs += std::max(0, last - first + 1);
    }
  }
  return arcs;
}

// Builds the layers in turn. A stop has one state, or one for each stop that its ties can force.
class LayerBuilder {
 public:
  explicit LayerBuilder(const TightDay& tight)
      : tight_(tight), day_(tight.day), opens_(tight.size()), closes_(tight.size()) {}

  Layer first() {
    Layer layer;
    layer.blocked = StopSets(day_.size, 1);
    add(layer.blocked[0], 0);
    layer.stop = {0};
    layer.earliest = {day_.earliest[0]};
    layer.latest = {day_.latest[0]};
    owed_ = {kNoStop};
    return layer;
  }

  // Adds the arcs of `from`, and returns the layer at `position` that they lead to.
  Layer next(Layer& from, int position) {
    for (int j = 0; j < day_.size; ++j) {
      const bool fits = position >= tight_.first_position[j] && position <= tight_.last_position(j);
      opens_[j] = fits ? tight_.earliest(position, j) : kNever;
      closes_[j] = fits ? tight_.latest(position, j) : -kNever;
    }
    Layer to;
    to.blocked = StopSets(day_.size);
    const int words = to.blocked.words();
    std::vector<int> owed;
    state_of_.assign(3 * day_.size, -1);
    for (int s = 0; s < from.size(); ++s) {
      const int i = from.stop[s];
      const Word* blocked = from.blocked[s];
      from.first_arc.push_back(count(from.arcs));
      for (const int j : tight_.successors[i]) {
        const Time time = std::max(from.earliest[s] + day_.time[i][j], opens_[j]);
        if (time > closes_[j] || has(blocked, j) || (owed_[s] != kNoStop && owed_[s] != j))
          continue;
        const int forced = day_.ties[j].empty() ? kNoStop : *day_.owed(i, j);
        int& head = state_of_[3 * j + (forced == kNoStop ? 0 : 1 + (forced != day_.ties[j][0]))];
        if (head < 0) {
          head = to.size();
          to.stop.push_back(static_cast<std::int16_t>(j));
          to.earliest.push_back(time);
          to.latest.push_back(closes_[j]);
          to.blocked.append(blocked);
          owed.push_back(forced);
        }
        to.earliest[head] = std::min(to.earliest[head], time);
        intersect(to.blocked[head], blocked, words);
        from.arcs.emplace_back(j, head);
      }
    }
    from.first_arc.push_back(count(from.arcs));
    from.arcs.shrink_to_fit();
    for (int s = 0; s < to.size(); ++s) {
      add(to.blocked[s], to.stop[s]);
      unite(to.blocked[s], tight_.before[to.stop[s]], words);
    }
    owed_ = std::move(owed);
    return to;
  }

 private:
  const TightDay& tight_;
  const Day& day_;
  std::vector<Time> opens_, closes_;
  std::vector<int> state_of_, owed_;
};

}  // namespace

std::int64_t StateGraph::arcs() const {
  std::int64_t sum = 0;
  for (const Layer& layer : layers) sum += count(layer.arcs);
  return sum;
}

std::int64_t StateGraph::states() const {
  std::int64_t sum = 0;
  for (const Layer& layer : layers) sum += layer.size();
  return sum;
}

std::int64_t StateGraph::bytes() const {
  std::int64_t sum = 0;
  for (const Layer& layer : layers) sum += bytes_of(layer);
  return sum;
}

Weight StateGraph::weigh_ahead(const Weights& weights) {
  layers.back().ahead.assign(layers.back().size(), 0);
  for (int p = count(layers) - 2; p >= 0; --p) {
    Layer& layer = layers[p];
    const Weight* next = layers[p + 1].ahead.data();
    layer.ahead.resize(layer.size());
    for (int s = 0; s < layer.size(); ++s) {
      const Weight* weight = weights.arc[layer.stop[s]];
      Weight least = kInfiniteWeight;
      for (const StateArc arc : layer.arcs_of(s)) {
        least = std::min(least, weight[arc.stop()] + next[arc.head()]);
      }
      layer.ahead[s] = least > kHeaviestPath ? kInfiniteWeight : least;
    }
  }
  return layers[0].ahead[0];
}

void StateGraph::weigh_behind(const Weights& weights) {
  layers[0].behind = {0};
  for (int p = 0; p + 1 < count(layers); ++p) {
    const Layer& layer = layers[p];
    layers[p + 1].behind.assign(layers[p + 1].size(), kInfiniteWeight);
    Weight* next = layers[p + 1].behind.data();
    for (int s = 0; s < layer.size(); ++s) {
      const Weight* weight = weights.arc[layer.stop[s]];
      const Weight behind = layer.behind[s];
      for (const StateArc arc : layer.arcs_of(s)) {
        next[arc.head()] = std::min(next[arc.head()], behind + weight[arc.stop()]);
      }
    }
  }
}

void StateGraph::pull_in_deadlines(const Day& day) {
  for (int p = count(layers) - 2; p >= 0; --p) {
    Layer& layer = layers[p];
    const Time* next = layers[p + 1].latest.data();
    for (int s = 0; s < layer.size(); ++s) {
      const Time* time = day.time[layer.stop[s]];
      Time latest = -kNever;
      for (const StateArc arc : layer.arcs_of(s)) {
        latest = std::max(latest, next[arc.head()] - time[arc.stop()]);
      }
      layer.latest[s] = latest < layer.earliest[s] ? -kNever : std::min(layer.latest[s], latest);
    }
  }
}

std::vector<Weight> StateGraph::sample_arcs(const Weights& weights, int wanted) const {
  const std::int64_t stride = (arcs() / wanted) | 1;
  std::vector<Weight> sample;
  std::int64_t a = 0;
  for (int p = 0; p + 1 < count(layers); ++p) {
    const Layer& layer = layers[p];
    auto tail = layer.first_arc.begin();
    for (; a < count(layer.arcs); a += stride) {
      tail = std::upper_bound(tail, layer.first_arc.end(), a) - 1;
      const auto s = tail - layer.first_arc.begin();
      const StateArc arc = layer.arcs[a];
      const Weight to_head = layer.behind[s] + weights.arc[layer.stop[s]][arc.stop()];
      sample.push_back(to_head + layers[p + 1].ahead[arc.head()]);
    }
    a -= count(layer.arcs);
  }
  std::ranges::sort(sample);
  return sample;
}

std::optional<StateGraph> graph_of_positions(const TightDay& tight, std::int64_t most_bytes,
                                             Control& control) {
  if (arcs_by_positions(tight) > static_cast<double>(most_bytes)) return std::nullopt;
  LayerBuilder builder(tight);
  StateGraph graph{{builder.first()}};
  for (int position = 1; position < tight.size(); ++position) {
    Layer next = builder.next(graph.layers.back(), position);
    most_bytes -= bytes_of(graph.layers.back());
    if (most_bytes < 0 || control.stopped()) return std::nullopt;
    graph.layers.push_back(std::move(next));
  }
  graph.layers.back().first_arc.assign(graph.layers.back().size() + 1, 0);
  graph.pull_in_deadlines(tight.day);
  return graph;
}

}  // namespace hk::windows
