#include "hierarchical.hpp"

#include <cmath>
#include <stdexcept>

#include "soft_degrees.hpp"
#include "sparse_graph.hpp"

namespace hk {
namespace {

constexpr int kLinks = Sketch::kLinks, kChannels = 2;
constexpr int kSeen = 1 + kSoftColumns, kExcess = 1, kSofter = 2;  // the columns of a look
constexpr int kOwnSignals = 5, kSignals = kSeen + kOwnSignals + 2 * kChannels;

// Adds up each unit's output over its cities.
void spread(const Sketch& sketch, std::span<const float> outputs, std::span<double> theta) {
  std::vector<double> total(sketch.units());
  for (int unit = sketch.units() - 1; unit >= 0; --unit) {
    const int parent = sketch.parent[unit];
    total[unit] = outputs[unit] * sketch.stride[unit] + (parent < 0 ? 0 : total[parent]);
  }
  std::copy_n(total.begin(), theta.size(), theta.begin());
}

// Each unit's clamped sums of its cities' degree - 2 and soft degrees, in the 1-tree at `theta`.
Table look(const ModelGraph& graph, const Sketch& sketch, std::span<const double> theta) {
  const OneTree tree = graph.one_tree(theta);
  const Table soft = soft_degrees(graph, tree, theta, sketch.stride);
  Table seen(sketch.units(), kSeen);
  for (int city = 0; city < graph.size(); ++city) {
    seen[city][0] = -2;
    std::copy_n(soft[city], kSoftColumns, seen[city] + 1);
  }
  for (const auto [u, v] : tree.edges) ++seen[u][0], ++seen[v][0];
  for (int unit = 0; unit < sketch.units(); ++unit) {
    for (int c = 0; c < kSeen; ++c) {
      if (sketch.parent[unit] >= 0) seen[sketch.parent[unit]][c] += seen[unit][c];
      seen[unit][c] = std::clamp(seen[unit][c], -3.0f, 3.0f);
    }
  }
  return seen;
}

// The first half of the channels sum by how much links pass a threshold; the rest count them.
HK_VECTORISED void add_message(const float* own, const float* peer, const float* link, int width,
                               float* sum) {
#pragma omp simd
  for (int c = 0; c < width / 2; ++c) {
    const float message = own[c] + peer[c] + link[c];
    sum[c] += (message > 0 ? message : 0) * (2.0f / kLinks);
  }
#pragma omp simd
  for (int c = width / 2; c < width; ++c) {
    const float message = own[c] + peer[c] + link[c], capped = message < 1 ? message : 1;
    sum[c] += (capped > -1 ? capped : -1) * (2.0f / kLinks);
  }
}

}  // namespace

HierarchicalModel::HierarchicalModel(const Parameters& parameters, int trees)
    : trees_(trees),
      embed_(parameters, "embed", Sketch::kUnitFeatures),
      first_(parameters, "first", embed_.outputs(), 1),
      context_(parameters, "context", embed_.outputs()),
      listen_(parameters, "listen", Sketch::kLinkFeatures, kChannels),
      recur_(parameters, "recur", context_.outputs() + kSignals, context_.outputs()),
      step_(parameters, "step", context_.outputs(), 4),
      clock_(parameter(parameters, "clock", -1, context_.outputs())) {
  if (trees < 1 || trees > clock_.rows) throw std::invalid_argument("wrong number of trees");
  const int width = embed_.outputs();
  for (std::string name = "layers.0"; parameters.contains(name + ".ends.weight");
       name = "layers." + std::to_string(layers_.size())) {
    layers_.push_back({Linear(parameters, name + ".ends", width, 2 * width),
                       Linear(parameters, name + ".link", Sketch::kLinkFeatures, width),
                       Linear(parameters, name + ".mix", 4 * width, 2 * width),
                       Linear(parameters, name + ".back", width, width)});
  }
}

// Units go in blocks, whose tables stay in the cache.
void HierarchicalModel::refine(const Sketch& sketch, const Layer& layer, Control& control,
                               Table& state) const {
  constexpr int kBlock = 128;
  const int width = state.columns;
  const Table seen = normalised(state), ends = layer.ends(seen);
  Table parts(state.rows, width);
  for (int first = 0; first < state.rows && !control.stopped(); first += kBlock) {
    const int size = std::min(kBlock, state.rows - first);
    const Table links = layer.link(rows_of(sketch.link_features, first * kLinks, size * kLinks));
    Table views(size, 4 * width);  // of itself, its peers, its parent and its parts
    for (int i = 0, unit = first; i < size; ++i, ++unit) {
      std::copy_n(seen[unit], width, views[i]);
      for (int k = 0; k < kLinks; ++k) {
        add_message(ends[unit], ends[sketch.peers[unit * kLinks + k]] + width,
                    links[i * kLinks + k], width, views[i] + width);
      }
      std::copy_n(parts[unit], width, views[i] + 3 * width);
      const int parent = sketch.parent[unit];
      if (parent < 0) continue;
      std::copy_n(seen[parent], width, views[i] + 2 * width);
      for (int c = 0; c < width; ++c) parts[parent][c] += sketch.share[unit] * seen[unit][c];
    }
    add_to(state, layer.back(gated(layer.mix(views))), first);
  }
}

void HierarchicalModel::steer(const ModelGraph& graph, const Sketch& sketch, const Table& state,
                              std::vector<float> outputs, Control& control,
                              std::span<double> theta) const {
  const Table context = context_(state), attention = listen_(sketch.link_features);
  const int units = sketch.units(), width = context.columns;
  Table memory(units, width), input(units, width + kSignals);
  std::vector<float> before(units), moved(units);
  for (int round = 1; round < trees_ && !control.stopped(); ++round) {
    const Table seen = look(graph, sketch, theta);
    for (int unit = 0; unit < units; ++unit) {
      const int parent = sketch.parent[unit];
      float signals[kSignals - kSeen] = {parent < 0 ? 0 : seen[parent][kExcess],
                                         parent < 0 ? 0 : seen[parent][kSofter], before[unit],
                                         seen[unit][kExcess] * before[unit], moved[unit]};
      for (int link = unit * kLinks; link < (unit + 1) * kLinks; ++link) {
        for (int c = 0; c < kChannels; ++c) {
          signals[kOwnSignals + c] += attention[link][c] * seen[sketch.peers[link]][kExcess];
          signals[kOwnSignals + kChannels + c] += attention[link][c] * before[sketch.peers[link]];
        }
      }
      std::copy_n(memory[unit], width, input[unit]);
      std::ranges::copy(signals, std::copy_n(seen[unit], kSeen, input[unit] + width));
    }
    memory = recur_(input);
    for (int unit = 0; unit < units; ++unit) {
      for (int c = 0; c < width; ++c) {
        const float sum = memory[unit][c] + context[unit][c] + clock_[round][c];
        memory[unit][c] = sum / (1 + std::abs(sum));
      }
    }
    const Table steps = step_(memory);
    for (int unit = 0; unit < units; ++unit) {
      const float* step = steps[unit];
      before[unit] = seen[unit][kExcess];
      moved[unit] = std::exp(step[0]) * before[unit] + step[1] + step[2] * seen[unit][kSofter] +
                    step[3] * moved[unit];
      outputs[unit] += 0.05f * moved[unit];
    }
    spread(sketch, outputs, theta);
  }
}

void HierarchicalModel::multipliers(const Problem& problem, const Node* node, Control& control,
                                    std::span<double> theta) const {
  if (problem.size() <= kMostDenseCities) return predict(as_matrix(problem, node), control, theta);
  predict(SparseGraph(problem, node, control), control, theta);
}

void HierarchicalModel::predict(const ModelGraph& graph, Control& control,
                                std::span<double> theta) const {
  if (control.stopped()) return;
  const OneTree tree = graph.one_tree(theta);
  if (tree.edges.empty()) return decline(theta);
  const Sketch sketch(graph, tree, control);
  if (control.stopped()) return;
  Table state = embed_(sketch.unit_features);
  for (const Layer& layer : layers_) {
    refine(sketch, layer, control, state);
    if (control.stopped()) return;
  }
  state = normalised(std::move(state));
  std::vector<float> outputs = first_(state).values;
  for (int unit = 0; unit < sketch.units(); ++unit)
    outputs[unit] = sketch.start[unit] + 0.25f * outputs[unit];
  spread(sketch, outputs, theta);
  if (trees_ > 1) steer(graph, sketch, state, std::move(outputs), control, theta);
}

}  // namespace hk
