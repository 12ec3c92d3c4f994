#include "windows/labelling.hpp"

#include "support/random.hpp"

namespace hk::windows {
namespace {

constexpr int kLabelsBetweenChecks = 4096;
constexpr int kLookAhead = 8;

class Labelling {
 public:
  Labelling(const StateGraph& graph, const TightDay& tight, const Weights& weights,
            const LabellingPlan& plan, Control& control)
      : graph_(graph),
        tight_(tight),
        day_(tight.day),
        weights_(weights),
        plan_(plan),
        control_(control),
        words_(tight.before.words()),
        served_(tight.size(), 1),
        next_served_(tight.size()),
        light_(tight.size()),
        history_(tight.size()) {}

  Labelled run() {
    labels_ = {{0, 0, day_.earliest[0], 0, 0, kNoStop}};
    add(served_[0], 0);
    for (int p = 0; p < day_.last() && !labels_.empty(); ++p) {
      if (!list_steps(p) || !take_steps(p)) return {{}, kNoWeight, outcome_.work};
    }
    if (!labels_.empty()) outcome_.tour = best_tour();
    return outcome_;
  }

 private:
  struct Label {
    Weight weight;
    Cost cost;
    Time time;
    std::uint64_t hash;  // of the served stops
    int state;           // -1 once it is dominated
    int owed;
  };
  struct Step {
    Weight bound;
    int label;
    StateArc arc;
  };
  struct Link {
    int parent;
    int stop;
  };
  struct Slot {
    std::uint32_t tag;
    int label = -1;
  };

  Time arrival(const Label& label, int from, StateArc arc, const Layer& next) const {
    return std::max(label.time + day_.time[from][arc.stop()], next.earliest[arc.head()]);
  }

  // Whether all that must precede the stop is served, and all else can still be reached in time.
  bool leaves_none_behind(const Word* served, int stop, Time time) const {
    if (!is_subset(tight_.before[stop], served, words_)) return false;
    for (const auto [deadline, rival] : tight_.urgent[stop]) {
      if (deadline >= time) break;
      if (!has(served, rival)) return false;
    }
    return true;
  }

  bool list_steps(int position) {
    const Layer &layer = graph_.layers[position], &next = graph_.layers[position + 1];
    steps_.clear();
    Weight limit = plan_.limit;
    for (int l = 0; l < count(labels_); ++l) {
      if (l % kLabelsBetweenChecks == 0 && control_.stopped()) return false;
      const Label& label = labels_[l];
      if (label.state < 0 || label.weight + layer.ahead[label.state] > limit) continue;
      const int i = layer.stop[label.state];
      const Word* served = served_[l];
      const Weight* weight = weights_.arc[i];
      outcome_.work += 20 + 2 * count(layer.arcs_of(label.state));
      // The first tests are hard to predict, so they are no branches.
      int light = 0;
      for (const StateArc arc : layer.arcs_of(label.state)) {
        const Weight bound = label.weight + weight[arc.stop()] + next.ahead[arc.head()];
        light_[light] = {bound, l, arc};
        light += (bound <= limit) & !has(served, arc.stop());
      }
      for (int k = 0; k < light; ++k) {
        const StateArc arc = light_[k].arc;
        const int j = arc.stop();
        Weight bound = light_[k].bound;
        outcome_.work += 15;
        const Time time = arrival(label, i, arc, next);
        if (time > next.latest[arc.head()] || !leaves_none_behind(served, j, time)) continue;
        if (plan_.is_timed) {
          const Time wait = time - label.time - day_.cost[i][j];
          if (wait > (limit - bound) / weights_.one) continue;
          bound += wait * weights_.one;
        }
        steps_.push_back({bound, l, arc});
      }
      if (std::ssize(steps_) >= 2 * plan_.width) limit = std::min(limit, keep_best_steps());
    }
    if (std::ssize(steps_) > plan_.width) keep_best_steps();
    return true;
  }

  // Returns the bound up to which further steps can still be among the best.
  Weight keep_best_steps() {
    const auto first_lost = steps_.begin() + plan_.width;
    std::ranges::nth_element(steps_, first_lost, {}, &Step::bound);
    const Weight lost = first_lost->bound;
    outcome_.cut_off = std::min(outcome_.cut_off, lost);
    outcome_.work += 8 * std::ssize(steps_);
    steps_.erase(first_lost, steps_.end());
    return lost - 1;
  }

  bool take_steps(int position) {
    const Layer &layer = graph_.layers[position], &next = graph_.layers[position + 1];
    std::vector<Link>& links = history_[position + 1];
    links.reserve(steps_.size());
    next_labels_.clear(), next_served_.clear();
    table_.assign(std::bit_ceil(2 * steps_.size() + 1), {});
    for (int k = 0; k < count(steps_); ++k) {
      if (k % kLabelsBetweenChecks == kLabelsBetweenChecks - 1 && control_.stopped()) return false;
      if (k + kLookAhead < count(steps_)) prefetch_slot(steps_[k + kLookAhead]);
      const auto [bound, parent, arc] = steps_[k];
      const Label& from = labels_[parent];
      const int i = layer.stop[from.state], j = arc.stop();
      const Label label{bound - next.ahead[arc.head()],
                        plan_.is_timed ? 0 : from.cost + day_.cost[i][j],
                        arrival(from, i, arc, next),
                        from.hash ^ scramble(j),
                        arc.head(),
                        day_.ties[j].empty() ? kNoStop : *day_.owed(i, j)};
      insert(label, {parent, j}, links);
    }
    outcome_.work += 35 * std::ssize(steps_);
    links.shrink_to_fit();
    std::swap(labels_, next_labels_);
    std::swap(served_, next_served_);
    return true;
  }

  static std::uint64_t key_of(std::uint64_t served, int stop) {
    return served + 0x9e3779b97f4a7c15ULL * stop;
  }

  void prefetch_slot(const Step& step) const {
    const int stop = step.arc.stop();
    const std::uint64_t key = key_of(labels_[step.label].hash ^ scramble(stop), stop);
    __builtin_prefetch(&table_[key & (table_.size() - 1)]);
  }

  bool serves_the_same(int other, Link link) const {
    for (int w = 0; w < words_; ++w) {
      const Word last = w == link.stop >> 6 ? Word{1} << (link.stop & 63) : 0;
      if (next_served_[other][w] != (served_[link.parent][w] | last)) return false;
    }
    return true;
  }

  // Labels with the same set and last stop lie in one run of the table.
  void insert(const Label& label, Link link, std::vector<Link>& links) {
    const std::uint64_t hash = key_of(label.hash, link.stop);
    const auto tag = static_cast<std::uint32_t>(hash >> 32);
    const std::size_t mask = table_.size() - 1;
    std::size_t slot = hash & mask;
    int replaced = -1;
    for (; table_[slot].label >= 0; slot = (slot + 1) & mask) {
      if (table_[slot].tag != tag) continue;
      const int l = table_[slot].label;
      Label& other = next_labels_[l];
      if (links[l].stop != link.stop || other.owed != label.owed) continue;
      if (other.state < 0 || !serves_the_same(l, link)) continue;
      if (other.cost <= label.cost && other.time <= label.time) return;
      if (label.cost <= other.cost && label.time <= other.time) other.state = -1, replaced = l;
    }
    if (replaced >= 0) {
      next_labels_[replaced] = label;
      links[replaced] = link;
      return;
    }
    table_[slot] = {tag, count(next_labels_)};
    next_served_.append(served_[link.parent]);
    add(next_served_[next_labels_.size()], link.stop);
    next_labels_.push_back(label);
    links.push_back(link);
  }

  Tour best_tour() const {
    const auto rank = [](const Label& label) {
      return std::tuple(label.state < 0, label.cost, label.time);
    };
    auto l = std::ranges::min_element(labels_, {}, rank) - labels_.begin();
    Tour tour(day_.size, 0);
    for (int p = day_.last(); p > 0; --p) {
      tour[p] = history_[p][l].stop;
      l = history_[p][l].parent;
    }
    return tour;
  }

  const StateGraph& graph_;
  const TightDay& tight_;
  const Day& day_;
  const Weights& weights_;
  const LabellingPlan plan_;
  Control& control_;
  const int words_;
  std::vector<Label> labels_, next_labels_;
  StopSets served_, next_served_;
  std::vector<Step> steps_, light_;
  std::vector<Slot> table_;
  std::vector<std::vector<Link>> history_;
  Labelled outcome_;
};

}  // namespace

Labelled search_labels(const StateGraph& graph, const TightDay& tight, const Weights& weights,
                       const LabellingPlan& plan, Control& control) {
  return Labelling(graph, tight, weights, plan, control).run();
}

std::int64_t widest_labelling(int stops, std::int64_t bytes) {
  const std::int64_t of_label = 200 + 24 * ((stops + 63) / 64), of_history = 6 * stops;
  return std::clamp<std::int64_t>(bytes / (of_label + of_history), 1, 1 << 28);
}

}  // namespace hk::windows
