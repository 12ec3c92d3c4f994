#include "price_network.hpp"

#include <cmath>
#include <memory>
#include <stdexcept>

namespace hk {
namespace {

constexpr int kPriceSignals = 4;
constexpr float kFirstStride = 0.5f, kLaterStride = 0.15f;

// The columns of a table from `first` on.
struct Columns {
  const float* operator[](int row) const { return table[row] + first; }
  const Table& table;
  int first;
};

// Adds each stop's messages from one side to `views`, from column `first` on. It reads one stop's
// links at a time, since fresh memory for all of them would cost more than the arithmetic.
HK_VECTORISED void hear_links(const StopGraph::Side& side, const Linear& reader, Columns own,
                              Columns peers, Table& arcs, Table& views, int first) {
  const int width = reader.outputs();
  for (int stop = 0; stop < views.rows; ++stop) {
    const int first_link = stop * StopGraph::kLinks;
    reader.apply(side.features, first_link, arcs);
    float* sum = views[stop] + first;
    const float* here = own[stop];
    for (int k = 0; k < StopGraph::kLinks; ++k) {
      const float *arc = arcs[k], *there = peers[side.peers[first_link + k]];
      const float strength = side.strengths[first_link + k] * (2.0f / StopGraph::kLinks);
#pragma omp simd
      for (int c = 0; c < width; ++c) {
        sum[c] += strength * std::max(arc[c] + here[c] + there[c], 0.0f);
      }
    }
  }
}

HK_VECTORISED void accumulate_rows(Table& table) {
  for (int r = 1; r < table.rows; ++r) {
    float* row = table[r];
    const float* above = table[r - 1];
#pragma omp simd
    for (int c = 0; c < table.columns; ++c) row[c] += above[c];
  }
}

// Each stop spreads its row evenly over its positions, and reads the mean of those positions back.
// Running sums make that linear in the stops, however wide their ranges are. `sums` starts at zero,
// and has position p in row p + 1.
HK_VECTORISED void hear_positions(const StopGraph& graph, const Table& seen, Table& sums,
                                  Table& views, int first) {
  const int width = seen.columns;
  const auto share = [&](int stop) {
    return 1 / static_cast<float>(graph.last_position[stop] - graph.first_position[stop] + 1);
  };
  for (int stop = 0; stop < seen.rows; ++stop) {
    float *begin = sums[graph.first_position[stop] + 1], *end = sums[graph.last_position[stop] + 2];
    const float *row = seen[stop], part = share(stop);
#pragma omp simd
    for (int c = 0; c < width; ++c) begin[c] += part * row[c], end[c] -= part * row[c];
  }
  accumulate_rows(sums);
  accumulate_rows(sums);
  for (int stop = 0; stop < seen.rows; ++stop) {
    const float *begin = sums[graph.first_position[stop]],
                *end = sums[graph.last_position[stop] + 1];
    float* mean = views[stop] + first;
    const float part = share(stop);
#pragma omp simd
    for (int c = 0; c < width; ++c) mean[c] = part * (end[c] - begin[c]);
  }
}

class StopLayer {
 public:
  StopLayer(const Parameters& parameters, const std::string& name, int width)
      : ends_(parameters, name + ".ends", width, 4 * width),
        successors_(parameters, name + ".successors", StopGraph::kLinkFeatures, width),
        predecessors_(parameters, name + ".predecessors", StopGraph::kLinkFeatures, width),
        mix_(parameters, name + ".mix", 4 * width, 2 * width),
        back_(parameters, name + ".back", width, width) {}

  void update(const StopGraph& graph, Table& state) const {
    const int width = state.columns;
    const Table seen = normalised(state), ends = ends_(seen);
    Table views(state.rows, 4 * width);
    for (int stop = 0; stop < state.rows; ++stop) std::copy_n(seen[stop], width, views[stop]);
    Table arcs(StopGraph::kLinks, width), sums(seen.rows + 2, width);
    hear_links(graph.successors, successors_, {ends, 0}, {ends, width}, arcs, views, width);
    hear_links(graph.predecessors, predecessors_, {ends, 2 * width}, {ends, 3 * width}, arcs, views,
               2 * width);
    hear_positions(graph, seen, sums, views, 3 * width);
    add_to(state, back_(gated(mix_(views))));
  }

 private:
  Linear ends_, successors_, predecessors_, mix_, back_;
};

std::vector<StopLayer> stop_layers(const Parameters& parameters, const std::string& name,
                                   int width) {
  std::vector<StopLayer> layers;
  const auto next = [&] { return name + "." + std::to_string(layers.size()); };
  while (parameters.contains(next() + ".ends.weight"))
    layers.emplace_back(parameters, next(), width);
  return layers;
}

struct PriceWeights {
  PriceWeights(const Parameters& parameters, int rounds)
      : rounds(rounds),
        embed(parameters, "embed", StopGraph::kStopFeatures),
        first(parameters, "first", embed.outputs(), 1),
        listen(parameters, "listen", kPriceSignals, embed.outputs()),
        step(parameters, "step", embed.outputs(), 3),
        clock(parameter(parameters, "clock", -1, embed.outputs())),
        layers(stop_layers(parameters, "layers", embed.outputs())),
        cell(stop_layers(parameters, "cell", embed.outputs())) {
    if (rounds < 1 || rounds > clock.rows)
      throw std::invalid_argument("too many or too few rounds");
  }

  int rounds;
  Linear embed, first, listen, step;
  Table clock;
  std::vector<StopLayer> layers, cell;
};

// The network's state on one day.
class PriceAdviser {
 public:
  PriceAdviser(std::shared_ptr<const PriceWeights> weights, const windows::TightDay& tight)
      : weights_(std::move(weights)),
        graph_(tight),
        unit_(tight.typical_cost),
        outputs_(graph_.start),
        pull_(tight.size()),
        moved_(tight.size()) {}

  bool operator()(std::span<const double> excess, std::span<double> prices) {
    if (round_ >= weights_->rounds) return false;
    if (prices.size() < outputs_.size() || (round_ > 0 && excess.size() < outputs_.size())) {
      throw std::invalid_argument("each stop needs a price and an excess");
    }
    round_ == 0 ? shoot() : correct(excess);
    for (int i = 0; i < count(outputs_); ++i)
      prices[i] = graph_.first_prices[i] + unit_ * outputs_[i];
    return ++round_ < weights_->rounds;
  }

 private:
  void shoot() {
    state_ = weights_->embed(graph_.stop_features);
    for (const StopLayer& layer : weights_->layers) layer.update(graph_, state_);
    state_ = normalised(std::move(state_));
    const Table shot = weights_->first(state_);
    for (int i = 0; i < state_.rows; ++i) outputs_[i] += kFirstStride * shot[i][0];
  }

  void correct(std::span<const double> excess) {
    Table signals(state_.rows, kPriceSignals);
    for (int i = 0; i < state_.rows; ++i) {
      // A stop that is nearly never visited needs as long a step as one with many visits.
      const float visits = std::max(static_cast<float>(excess[i]) + 1, 0.0f);
      const float pull = -std::log((visits + 0.05f) / 1.05f);
      const std::array row{2 * pull, 6 * pull / (1 + 4 * std::abs(pull)), 2 * pull_[i],
                           2 * moved_[i]};
      std::ranges::copy(row, signals[i]);
      pull_[i] = pull;
      for (int c = 0; c < state_.columns; ++c) state_[i][c] += weights_->clock[round_][c];
    }
    add_to(state_, weights_->listen(signals));
    for (const StopLayer& layer : weights_->cell) layer.update(graph_, state_);
    state_ = normalised(std::move(state_));
    const Table steps = weights_->step(state_);
    for (int i = 0; i < state_.rows; ++i) {
      const float gain = steps[i][0], drift = steps[i][1], momentum = steps[i][2];
      moved_[i] = (1 + gain) * pull_[i] + drift + momentum * moved_[i];
      outputs_[i] += kLaterStride * moved_[i];
    }
  }

  std::shared_ptr<const PriceWeights> weights_;
  StopGraph graph_;
  double unit_;
  Table state_;
  std::vector<float> outputs_, pull_, moved_;
  int round_ = 0;
};

}  // namespace

windows::PriceModel price_network(const Parameters& parameters, int rounds) {
  const auto weights = std::make_shared<const PriceWeights>(parameters, rounds);
  return [weights](const windows::TightDay& tight) -> windows::Adviser {
    return PriceAdviser(weights, tight);
  };
}

}  // namespace hk
