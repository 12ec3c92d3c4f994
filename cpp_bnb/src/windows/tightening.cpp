#include "windows/tightening.hpp"

namespace hk::windows {
namespace {

constexpr int kNarrowingPasses = 4;
constexpr Work kMostDetourChecks = 30'000'000;

HK_VECTORISED void shorten_through(Time* row, const Time* middle, Time to_middle, int size) {
  for (int j = 0; j < size; ++j) row[j] = std::min(row[j], to_middle + middle[j]);
}

double typical_cost_of(const TightDay& tight) {
  double sum = 0, largest = 0;
  std::vector<Cost> costs;
  for (int i = 0; i < tight.day.last(); ++i) {
    costs.clear();
    for (const int j : tight.successors[i]) costs.push_back(tight.day.cost[i][j]);
    const auto fourth = costs.begin() + std::min(3, count(costs) - 1);
    std::ranges::nth_element(costs, fourth);
    const auto [least, most] = std::ranges::minmax(costs);
    sum += static_cast<double>(*fourth - least);
    largest += static_cast<double>(most - least);
  }
  // Where most arcs tie, the few dear ones set the scale.
  return std::max({sum, largest / 50, 1.0}) / tight.day.last();
}

class Tightener {
 public:
  Tightener(const Day& day, Control& control)
      : tight_{day, StopSets(day.size, day.size), StopSets(day.size, day.size), {}, {}, {}, {}},
        day_(tight_.day),
        size_(day.size),
        words_(tight_.before.words()),
        control_(control) {}

  std::optional<TightDay> run() {
    if (!take_given_orders() || !find_quickest_paths()) return std::nullopt;
    for (int pass = 0; pass < kNarrowingPasses; ++pass) {
      const bool has_new_orders = deduce_orders();
      if (has_new_orders && !close_orders()) return std::nullopt;
      if (!has_new_orders && pass > 0) break;
      remove_arcs();
      if (!narrow_windows() || control_.stopped()) return std::nullopt;
    }
    list_rivals();
    remove_arcs_that_strand_a_rival();
    for (int i = 0; i < day_.last(); ++i) {
      if (tight_.successors[i].empty()) return std::nullopt;
    }
    tight_.typical_cost = typical_cost_of(tight_);
    return std::move(tight_);
  }

 private:
  bool precedes(int a, int b) const { return has(tight_.before[b], a); }

  bool take_given_orders() {
    for (int i = 0; i < size_; ++i) {
      if (day_.earliest[i] > day_.latest[i]) return false;
      if (i > 0) add(tight_.before[i], 0);
      if (i < day_.last()) add(tight_.before[day_.last()], i);
    }
    for (const auto [u, v] : day_.orders) add(tight_.before[v], u);
    if (!close_orders()) return false;
    std::erase_if(day_.orders, [&](Edge order) {
      return meet(tight_.after[order.u], tight_.before[order.v], words_);
    });
    tight_.successors.resize(size_);
    for (int i = 0; i < size_; ++i) {
      for (int j = 0; j < size_; ++j) {
        if (i != j && day_.allowed[i][j] && is_possible(i, j)) tight_.successors[i].push_back(j);
      }
    }
    return true;
  }

  // Returns false if the orders form a cycle.
  bool close_orders() {
    for (int k = 0; k < size_; ++k) {
      for (int j = 0; j < size_; ++j) {
        if (precedes(k, j)) unite(tight_.before[j], tight_.before[k], words_);
      }
    }
    for (int j = 0; j < size_; ++j) {
      if (precedes(j, j)) return false;
      for_each_stop(tight_.before[j], words_, [&](int i) { add(tight_.after[i], j); });
    }
    return true;
  }

  bool find_quickest_paths() {
    quickest_ = Square<Time>(size_, kNever);
    for (int i = 0; i < size_; ++i) {
      for (const int j : tight_.successors[i]) quickest_[i][j] = day_.time[i][j];
    }
    for (int k = 0; k < size_; ++k) {
      if (k % 16 == 15 && control_.stopped()) return false;
      for (int i = 0; i < size_; ++i) {
        if (i == k || day_.earliest[i] + quickest_[i][k] > day_.latest[k]) continue;
        shorten_through(quickest_[i], quickest_[k], quickest_[i][k], size_);
      }
    }
    return true;
  }

  bool deduce_orders() {
    bool found = false;
    for (int i = 0; i < size_; ++i) {
      for (int j = 0; j < size_; ++j) {
        if (i == j || day_.earliest[i] + quickest_[i][j] <= day_.latest[j]) continue;
        found |= !precedes(j, i);
        add(tight_.before[i], j);
      }
    }
    return found;
  }

  bool is_possible(int i, int j) const {
    return day_.earliest[i] + day_.time[i][j] <= day_.latest[j] && !precedes(j, i) &&
           !meet(tight_.after[i], tight_.before[j], words_) && day_.owed(i, j);
  }

  void remove_arcs() {
    for (int i = 0; i < size_; ++i) {
      std::erase_if(tight_.successors[i], [&](int j) { return !is_possible(i, j); });
    }
  }

  // Returns false if a window becomes empty.
  bool narrow_windows() {
    std::vector<Time>& earliest = day_.earliest;
    std::vector<Time>& latest = day_.latest;
    std::vector<Time> first_arrival(size_, kNever);
    first_arrival[0] = earliest[0];
    for (int i = 0; i < day_.last(); ++i) {
      Time last_departure = -kNever;
      for (const int j : tight_.successors[i]) {
        first_arrival[j] = std::min(first_arrival[j], earliest[i] + day_.time[i][j]);
        last_departure = std::max(last_departure, latest[j] - day_.time[i][j]);
      }
      latest[i] = std::min(latest[i], last_departure);
    }
    for (int j = 0; j < size_; ++j) {
      earliest[j] = std::max(earliest[j], first_arrival[j]);
      if (earliest[j] > latest[j]) return false;
    }
    bool is_open = true;
    for (int j = 0; j < size_; ++j) {
      for_each_stop(tight_.before[j], words_, [&](int i) {
        is_open = is_open && earliest[i] + quickest_[i][j] <= latest[j];
        if (!is_open) return;
        earliest[j] = std::max(earliest[j], earliest[i] + quickest_[i][j]);
        latest[i] = std::min(latest[i], latest[j] - quickest_[i][j]);
      });
    }
    return is_open;
  }

  void list_rivals() {
    tight_.urgent.resize(size_);
    tight_.ready.resize(size_);
    for (int j = 0; j < size_; ++j) {
      for (int k = 0; k < size_; ++k) {
        if (k == j || precedes(k, j) || precedes(j, k)) continue;
        tight_.urgent[j].push_back({day_.latest[k] - quickest_[j][k], k});
        tight_.ready[j].push_back({day_.earliest[k] + quickest_[k][j], k});
      }
      std::ranges::sort(tight_.urgent[j], {}, &Rival::time);
      std::ranges::sort(tight_.ready[j], {}, &Rival::time);
      tight_.first_position.push_back(tight_.before.count(j));
    }
  }

  // An arc goes if some stop fits neither before it nor after it.
  void remove_arcs_that_strand_a_rival() {
    Work checks = 0;
    for (int i = 0; i < size_ && checks < kMostDetourChecks; ++i) {
      std::erase_if(tight_.successors[i], [&](int j) {
        const Time arrival = day_.earliest[i] + day_.time[i][j];
        const Time departure = std::min(day_.latest[i], day_.latest[j] - day_.time[i][j]);
        for (const auto [deadline, k] : tight_.urgent[j]) {
          if (deadline >= arrival) break;
          ++checks;
          if (k != i && day_.earliest[k] + quickest_[k][i] > departure) return true;
        }
        return false;
      });
    }
  }

  TightDay tight_;
  Day& day_;
  const int size_, words_;
  Control& control_;
  Square<Time> quickest_;
};

}  // namespace

std::optional<TightDay> tighten(const Day& day, Control& control) {
  return Tightener(day, control).run();
}

void charge_for_time(TightDay& tight) {
  Day& day = tight.day;
  for (int i = 0; i < day.size; ++i) {
    for (int j = 0; j < day.size; ++j) {
      day.cost[i][j] = std::max(day.time[i][j], day.earliest[j] - day.latest[i]);
    }
  }
  tight.typical_cost = typical_cost_of(tight);
  tight.longest_wait = day.latest.back() - day.earliest[0];
}

}  // namespace hk::windows
