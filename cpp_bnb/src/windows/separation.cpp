#include "windows/separation.hpp"

namespace hk::windows {
namespace {

constexpr double kLeastFlow = 0.012;              // on an arc of the network
constexpr double kThinCut = 0.9;                  // in the network, which lacks the smallest flows
constexpr double kMostCrossings = 0.95;           // of a cut that is added
constexpr std::int64_t kMostCutArcs = 8'000'000;  // in all cuts, which bounds their memory

using Set = std::vector<Word>;

struct UsedArc {
  int tail, head;
  double flow;
};

std::vector<UsedArc> used_arcs(const TightDay& tight, const Square<float>& flow) {
  std::vector<UsedArc> used;
  for (int i = 0; i < tight.size(); ++i) {
    for (const int j : tight.successors[i]) {
      if (flow[i][j] > 1e-3f) used.push_back({i, j, flow[i][j]});
    }
  }
  return used;
}

// The walks' flow as a network, with all arcs turned round if `backward`.
class FlowNetwork {
 public:
  FlowNetwork(const std::vector<UsedArc>& used, int stops, bool backward)
      : leaving_(stops), reached_by_(stops) {
    for (auto [tail, head, flow] : used) {
      if (flow < kLeastFlow) continue;
      if (backward) std::swap(tail, head);
      leaving_[tail].push_back(count(head_));
      leaving_[head].push_back(count(head_) + 1);
      head_.insert(head_.end(), {head, tail});
      capacity_.insert(capacity_.end(), {flow, 0});
    }
  }

  // The side of `source` in a cut of less than `enough` between it and the sinks, if there is one.
  std::optional<Set> thin_cut(int source, const Word* sinks, const Set& removed, double enough) {
    spare_ = capacity_;
    work += count(spare_) / 4;
    Set seen;
    for (double sent = 0; sent < enough;) {
      const int sink = search(source, sinks, seen = removed);
      if (sink == kNoStop) {
        for (int w = 0; w < count(seen); ++w) seen[w] &= ~removed[w];
        return seen;
      }
      double amount = enough;
      for (int v = sink; v != source; v = head_[reached_by_[v] ^ 1]) {
        amount = std::min(amount, spare_[reached_by_[v]]);
      }
      for (int v = sink; v != source; v = head_[reached_by_[v] ^ 1]) {
        spare_[reached_by_[v]] -= amount;
        spare_[reached_by_[v] ^ 1] += amount;
      }
      sent += amount;
    }
    return std::nullopt;
  }

  Work work = 0;

 private:
  int search(int source, const Word* sinks, Set& seen) {
    queue_.assign(1, source);
    add(seen.data(), source);
    for (int next = 0; next < count(queue_); ++next) {
      work += 3 * count(leaving_[queue_[next]]);
      for (const int arc : leaving_[queue_[next]]) {
        const int v = head_[arc];
        if (spare_[arc] < 1e-3 || has(seen.data(), v)) continue;
        reached_by_[v] = arc;
        if (has(sinks, v)) return v;
        add(seen.data(), v);
        queue_.push_back(v);
      }
    }
    return kNoStop;
  }

  std::vector<std::vector<int>> leaving_;
  std::vector<int> head_, reached_by_, queue_;
  std::vector<double> capacity_, spare_;
};

class CutFinder {
 public:
  CutFinder(const TightDay& tight, const SoftWalks& walks, Prices& prices, Control& control)
      : tight_(tight),
        used_(used_arcs(tight, walks.flow())),
        prices_(prices),
        control_(control),
        words_(tight.before.words()) {
    for (const ArcCut& cut : prices.cuts) room_ -= count(cut.arcs);
  }

  void find_around_stops(bool backward) {
    FlowNetwork network(used_, tight_.size(), backward);
    const StopSets& earlier = backward ? tight_.after : tight_.before;
    const StopSets& later = backward ? tight_.before : tight_.after;
    for (int stop = 1; stop < tight_.day.last() && !control_.stopped(); ++stop) {
      Set removed(earlier[stop], earlier[stop] + words_);
      const auto side = network.thin_cut(stop, later[stop], removed, kThinCut);
      if (!side) continue;
      for_each_stop(side->data(), words_,
                    [&](int inside) { unite(removed.data(), earlier[inside], words_); });
      offer(*side, removed, backward);
    }
    work += network.work;
  }

  void find_between_ordered_stops() {
    FlowNetwork network(used_, tight_.size(), false);
    for (const auto [a, b] : tight_.day.orders) {
      if (a == 0 || b == tight_.day.last() || control_.stopped()) continue;
      Set removed(tight_.before[a], tight_.before[a] + words_), sink(words_);
      unite(removed.data(), tight_.after[b], words_);
      add(sink.data(), b);
      const auto side = network.thin_cut(a, sink.data(), removed, kThinCut);
      if (side) offer(*side, removed, false);
    }
    work += network.work;
  }

  Work work = 0;

 private:
  // The arcs out of `side`, or into it if `backward`, that touch nothing removed.
  void offer(const Set& side, const Set& removed, bool backward) {
    Set tails(words_), heads(words_);
    for (int w = 0; w < words_; ++w) {
      tails[w] = side[w] & ~removed[w];
      heads[w] = ~side[w] & ~removed[w];
    }
    if (backward) std::swap(tails, heads);
    double crossings = 0;
    for (const auto [i, j, flow] : used_) {
      if (has(tails.data(), i) && has(heads.data(), j)) crossings += flow;
    }
    work += count(used_);
    if (crossings > kMostCrossings || room_ < 0) return;
    ArcCut cut;
    for (int i = 0; i < tight_.size(); ++i) {
      if (!has(tails.data(), i)) continue;
      for (const int j : tight_.successors[i]) {
        if (has(heads.data(), j)) cut.arcs.push_back(i * tight_.size() + j);
      }
      work += count(tight_.successors[i]);
    }
    const auto is_same = [&](const ArcCut& known) { return known.arcs == cut.arcs; };
    if (std::ranges::any_of(prices_.cuts, is_same)) return;
    room_ -= count(cut.arcs);
    prices_.add_cut(std::move(cut));
  }

  const TightDay& tight_;
  const std::vector<UsedArc> used_;
  Prices& prices_;
  Control& control_;
  const int words_;
  std::int64_t room_ = kMostCutArcs;
};

}  // namespace

Work separate(const TightDay& tight, const SoftWalks& walks, Prices& prices, Control& control) {
  CutFinder finder(tight, walks, prices, control);
  finder.find_around_stops(false);
  finder.find_around_stops(true);
  finder.find_between_ordered_stops();
  return finder.work;
}

}  // namespace hk::windows
