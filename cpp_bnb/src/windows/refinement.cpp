#include "windows/refinement.hpp"

#include <array>
#include <numeric>

namespace hk::windows {
namespace {

constexpr int kSpareArcs = 230;  // that any layer may grow by
constexpr int kMostCopies = 20;  // of one state in one refinement
constexpr double kWarmth =
    2.4;  // an arc this much colder than the last hot one joins the plainest copy

// What the light paths from each state of a layer can still run into.
struct Outlook {
  StopSets stops;
  std::vector<Time> safe;  // until this time, all of them keep their windows
};

std::vector<Outlook> outlooks(const StateGraph& graph, const Day& day, const Weights& weights,
                              Weight relevant) {
  std::vector<Outlook> all(day.size);
  for (int p = day.last(); p >= 0; --p) {
    const Layer& layer = graph.layers[p];
    Outlook& outlook = all[p] = {StopSets(day.size, layer.size()), layer.latest};
    for (int s = 0; s < layer.size() && p < day.last(); ++s) {
      const Weight allowance = std::max(layer.ahead[s], relevant - layer.behind[s]);
      if (layer.ahead[s] > kHeaviestPath) continue;
      const int i = layer.stop[s];
      const Weight* ahead = graph.layers[p + 1].ahead.data();
      for (const StateArc arc : layer.arcs_of(s)) {
        const int j = arc.stop(), head = arc.head();
        if (weights.arc[i][j] + ahead[head] > allowance) continue;
        add(outlook.stops[s], j);
        unite(outlook.stops[s], all[p + 1].stops[head], outlook.stops.words());
        const Time safe = std::max(all[p + 1].safe[head] - day.time[i][j], -kNever);
        outlook.safe[s] = std::min(outlook.safe[s], safe);
      }
    }
  }
  return all;
}

class Refiner {
 public:
  Refiner(const TightDay& tight, const Weights& weights, const Memory& memory,
          const RefinementPlan& plan)
      : tight_(tight),
        day_(tight.day),
        weights_(weights),
        memory_(memory),
        plan_(plan),
        words_(tight.before.words()),
        keys_(tight.size()),
        key_(words_) {}

  // `from` is a new layer, and `old_from` holds the arcs of its states' originals. Gives `from` its
  // arcs, and returns the new layer that they lead to.
  Layer next(Layer& from, const Layer& old_from, const Layer& old_to, const Outlook& outlook) {
    from_ = &from, old_to_ = &old_to, outlook_ = &outlook;
    keep_arcs(old_from);
    to_ = Layer();
    to_.blocked = StopSets(day_.size);
    origin_.clear(), copies_.clear(), keys_.clear();
    first_copy_.assign(old_to.size(), -1);
    last_copy_.resize(old_to.size());
    rest_.assign(old_to.size(), -1);
    make_copies();
    for (int s = 0; s < from.size(); ++s) {
      for (auto a = from.first_arc[s]; a < from.first_arc[s + 1]; ++a) lead(s, from.arcs[a]);
    }
    for (int s = 0; s < to_.size(); ++s) {
      add(to_.blocked[s], to_.stop[s]);
      unite(to_.blocked[s], tight_.before[to_.stop[s]], words_);
    }
    return std::move(to_);
  }

 private:
  struct HotArc {
    Weight path;
    int tail;
    StateArc arc;
  };
  struct Copy {
    Time time;  // the earliest that it takes in
    int known;  // the number of stops in its key
    int next;   // the next copy of the same state
    int state = -1;
  };

  Time arrival(int tail, StateArc arc) const {
    const Time time = from_->earliest[tail] + day_.time[from_->stop[tail]][arc.stop()];
    return std::max(time, old_to_->earliest[arc.head()]);
  }

  // The arcs still lead to the old states. The tests are hard to predict, so none is a branch.
  void keep_arcs(const Layer& old_from) {
    Layer& from = *from_;
    std::size_t offered = 0;
    for (const int old : origin_) offered += old_from.arcs_of(old).size();
    if (kept_.size() <= offered) kept_.resize(offered + 1), hot_.resize(offered + 1);
    from.first_arc.resize(from.size() + 1);
    const Weight* ahead = old_to_->ahead.data();
    const Time* latest = old_to_->latest.data();
    const Weight limit = plan_.limit, hot = plan_.hot;
    Weight lightest = kHeaviestPath;
    std::uint32_t kept = 0, hot_arcs = 0;
    for (int s = 0; s < from.size(); ++s) {
      const Weight* weight = weights_.arc[from.stop[s]];
      const Time* time = day_.time[from.stop[s]];
      const Word* blocked = from.blocked[s];
      const Weight behind = from.behind[s];
      const Time earliest = from.earliest[s];
      for (const StateArc arc : old_from.arcs_of(origin_[s])) {
        const int j = arc.stop(), head = arc.head();
        const Weight path = behind + weight[j] + ahead[head];
        const bool stays =
            (path <= limit) & !has(blocked, j) & (earliest + time[j] <= latest[head]);
        lightest = std::min(lightest, stays ? path : kHeaviestPath);
        kept_[kept] = arc;
        kept += stays;
        hot_[hot_arcs] = {path, s, arc};
        hot_arcs += stays & (path <= lightest + hot);
      }
      from.first_arc[s + 1] = kept;
    }
    from.arcs.assign(kept_.begin(), kept_.begin() + kept);
    lightest_ = lightest;
    sort_hot_arcs({hot_.data(), hot_arcs});
  }

  // Roughly, by counting.
  void sort_hot_arcs(std::span<const HotArc> hot) {
    constexpr int kBins = 128;
    const double per_weight = (kBins - 1) / (static_cast<double>(plan_.hot) + 2);
    const auto bin = [&](const HotArc& arc) {
      return static_cast<int>(std::min<double>(kBins, (arc.path - lightest_) * per_weight));
    };
    std::array<int, kBins + 2> start{};
    for (const HotArc& arc : hot) ++start[bin(arc) + 1];
    std::partial_sum(start.begin(), start.end(), start.begin());
    const int kept = start[kBins];
    sorted_.resize(hot.size());
    for (const HotArc& arc : hot) sorted_[start[bin(arc)]++] = arc;
    sorted_.resize(kept);
  }

  // All times that keep the light paths on time count as one, and so do all later ones.
  Time blurred(Time time, int head) const {
    return time <= outlook_->safe[head] ? -kNever : outlook_->safe[head] + 1;
  }

  void make_copies() {
    double arcs_left = (plan_.growth - 1) * count(old_to_->arcs) + kSpareArcs;
    const int room = StateArc::kMostStates - old_to_->size();
    for (const auto& [path, tail, arc] : sorted_) {
      if (arcs_left < 0 || count(copies_) >= room) break;
      warm_ = lightest_ + kWarmth * (path - lightest_);
      const int head = arc.head();
      const Word *blocked = from_->blocked[tail], *remembered = memory_.remembered[arc.stop()];
      for_each_word(words_, [&](int w) {
        key_[w] =
            blocked[w] & remembered[w] & outlook_->stops[head][w] & ~old_to_->blocked[head][w];
      });
      const Time time = blurred(arrival(tail, arc), head);
      int copies = 0, c = first_copy_[head];
      for (; c >= 0; c = copies_[c].next, ++copies) {
        if (copies_[c].time <= time && is_subset(keys_[c], key_.data(), words_)) break;
      }
      if (c >= 0 || copies >= kMostCopies) continue;
      // The list runs from the copy that knows most to the one that knows least.
      keys_.append(key_.data());
      const int known = keys_.count(copies_.size());
      copies_.push_back({time, known, -1});
      int* link = &first_copy_[head];
      while (*link >= 0 &&
             std::pair(copies_[*link].known, copies_[*link].time) > std::pair(known, time)) {
        link = &copies_[*link].next;
      }
      copies_.back().next = *link;
      if (*link < 0) last_copy_[head] = count(copies_) - 1;
      *link = count(copies_) - 1;
      if (copies > 0 || known > 0) arcs_left -= count(old_to_->arcs_of(head));
    }
  }

  // Turns an arc to an old state into one to a new state.
  void lead(int tail, StateArc& arc) {
    const int j = arc.stop(), head = arc.head();
    const Word* blocked = from_->blocked[tail];
    const Time time = arrival(tail, arc);
    const Weight behind = from_->behind[tail] + weights_.arc[from_->stop[tail]][j];
    int c = first_copy_[head];
    if (c >= 0 && behind + old_to_->ahead[head] > warm_) c = last_copy_[head];
    while (c >= 0 && !(copies_[c].time <= time && is_subset(keys_[c], blocked, words_))) {
      c = copies_[c].next;
    }
    int& state = c >= 0 ? copies_[c].state : rest_[head];
    if (state < 0) {
      state = to_.size();
      origin_.push_back(head);
      to_.stop.push_back(static_cast<std::int16_t>(j));
      to_.earliest.push_back(time);
      to_.latest.push_back(old_to_->latest[head]);
      to_.behind.push_back(behind);
      to_.blocked.append(blocked);
    } else {
      to_.earliest[state] = std::min(to_.earliest[state], time);
      to_.behind[state] = std::min(to_.behind[state], behind);
      intersect(to_.blocked[state], blocked, words_);
    }
    arc = StateArc(j, state);
  }

  const TightDay& tight_;
  const Day& day_;
  const Weights& weights_;
  const Memory& memory_;
  const RefinementPlan plan_;
  const int words_;
  Layer* from_ = nullptr;
  const Layer* old_to_ = nullptr;
  const Outlook* outlook_ = nullptr;
  Layer to_;
  std::vector<int> origin_{0};  // the old state of each state in the newest layer
  std::vector<int> first_copy_, last_copy_, rest_;
  Weight lightest_ = 0, warm_ = 0;
  std::vector<Copy> copies_;
  StopSets keys_;
  std::vector<Word> key_;
  std::vector<HotArc> hot_, sorted_;
  std::vector<StateArc> kept_;
};

}  // namespace

void refine(StateGraph& graph, const TightDay& tight, const Weights& weights, const Memory& memory,
            const RefinementPlan& plan, Control& control) {
  std::vector<Layer>& layers = graph.layers;
  const std::vector<Outlook> outlook = outlooks(graph, tight.day, weights, plan.relevant);
  Refiner refiner(tight, weights, memory, plan);
  Layer from = layers[0];
  from.arcs.clear(), from.first_arc.clear();
  for (int p = 0; p + 1 < count(layers); ++p) {
    if (control.stopped()) return;
    Layer to = refiner.next(from, layers[p], layers[p + 1], outlook[p + 1]);
    layers[p] = std::move(from);
    from = std::move(to);
  }
  from.first_arc.assign(from.size() + 1, 0);
  layers.back() = std::move(from);
  graph.pull_in_deadlines(tight.day);
}

}  // namespace hk::windows
