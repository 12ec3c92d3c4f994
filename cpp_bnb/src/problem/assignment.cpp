#include "problem/assignment.hpp"

#include <algorithm>
#include <functional>

#include "support/smallest.hpp"

namespace hk {
namespace {

// The Hungarian method, with a row and a column for each city. A row that lacks a pick grows a tree
// of shortest paths under the reduced costs, until it reaches a column with room. Paths lead from a
// row to the columns that it has not picked, and from a column back to its pickers. The picks along
// the path then change hands, and the potentials move so that no path has a negative length.
//
// A column's potential only falls from zero. So a row's few cheapest columns bound the reduced
// costs of all the others, which are read only if the search gets that far.
class Hungarian {
 public:
  explicit Hungarian(const Problem& problem)
      : problem_(problem),
        n_(problem.size()),
        first_row_(problem.is_split() ? n_ / 2 : 0),
        columns_(n_ - first_row_),
        cheapest_(n_, Smallest<double>(kListed)),
        pickers_(n_),
        potential_(2 * n_),
        buffer_(n_),
        distance_(2 * n_, kInfinity),
        via_(2 * n_) {}

  std::optional<Assignment> run(Control& control) {
    for (int row = first_row_; row < n_; ++row) {
      if (row % 32 == 0 && control.stopped()) return {};
      list_cheapest(row);
    }
    for (int row = first_row_; row < n_; ++row) {
      for (int lacking = wanted(row); lacking > 0; --lacking) {
        if (control.stopped()) return {};
        if (!search(row)) return obstacle();
        move_potentials();
        hand_over(row);
      }
    }
    return result();
  }

 private:
  static constexpr int kListed = 12;
  // Vertices are the columns from 0 and the rows from n_. From 2 n_, an entry of the queue stands
  // for the columns that a row has not listed.
  using Entry = std::pair<double, int>;

  int wanted(int city) const {
    return static_cast<int>(std::ranges::count(problem_.partners(city), -1));
  }
  bool is_free(int row, int column) const {
    return column != row && !problem_.is_mandatory(row, column);
  }

  void list_cheapest(int row) {
    const double* costs = problem_.row(row, buffer_.data());
    Smallest<double>& listed = cheapest_[row];
    const auto offer = [&](int column) {
      if (costs[column] < listed.cutoff() && is_free(row, column))
        listed.offer(costs[column], column);
    };
    const int own = row - first_row_;  // ties then go to different columns for each row
    for (int column = own; column < columns_; ++column) offer(column);
    for (int column = own - 1; column >= 0; --column) offer(column);
    if (listed.begin() != listed.end()) potential_[n_ + row] = listed.begin()->value;
  }

  void enqueue(double distance, int vertex) {
    queue_.push_back({distance, vertex});
    std::ranges::push_heap(queue_, std::greater{});
  }

  void reach(int vertex, double distance, int from) {
    if (distance_[vertex] == kInfinity) reached_.push_back(vertex);
    distance_[vertex] = distance;
    via_[vertex] = from;
    if (vertex < n_ && count(pickers_[vertex]) < wanted(vertex)) {
      goal_ = vertex, goal_distance_ = distance;
    } else {
      enqueue(distance, vertex);
    }
  }

  void try_pick(int row, int column, double cost) {
    const double distance = distance_[n_ + row] - potential_[n_ + row] + cost - potential_[column];
    if (distance < std::min(distance_[column], goal_distance_) && is_free(row, column) &&
        std::ranges::find(pickers_[column], row) == pickers_[column].end())
      reach(column, distance, row);
  }

  void leave_row(int row) {
    for (const auto [cost, column] : cheapest_[row]) try_pick(row, column, cost);
    if (std::ranges::distance(cheapest_[row]) < kListed) return;
    const double unlisted = distance_[n_ + row] - potential_[n_ + row] + cheapest_[row].cutoff();
    if (unlisted < goal_distance_) enqueue(unlisted, 2 * n_ + row);
  }

  void leave_row_for_any(int row) {
    const double* costs = problem_.row(row, buffer_.data());
    for (int column = 0; column < columns_; ++column) try_pick(row, column, costs[column]);
  }

  void leave_column(int column) {
    for (const int row : pickers_[column]) {
      const double saved = problem_.cost(row, column) - potential_[n_ + row] - potential_[column];
      const double distance = distance_[column] - saved;
      if (distance < std::min(distance_[n_ + row], goal_distance_))
        reach(n_ + row, distance, column);
    }
  }

  // Dijkstra's algorithm. False if no column with room can be reached.
  bool search(int row) {
    for (const int vertex : reached_) distance_[vertex] = kInfinity;
    reached_.clear();
    queue_.clear();
    goal_distance_ = kInfinity;
    reach(n_ + row, 0, -1);
    while (!queue_.empty() && queue_.front().first < goal_distance_) {
      std::ranges::pop_heap(queue_, std::greater{});
      const auto [distance, vertex] = queue_.back();
      queue_.pop_back();
      if (vertex >= 2 * n_) {
        leave_row_for_any(vertex - 2 * n_);
      } else if (distance == distance_[vertex]) {
        vertex < n_ ? leave_column(vertex) : leave_row(vertex - n_);
      }
    }
    return goal_distance_ < kInfinity;
  }

  void move_potentials() {
    for (const int vertex : reached_) {
      const double lead = std::max(goal_distance_ - distance_[vertex], 0.0);
      potential_[vertex] += vertex < n_ ? -lead : lead;
    }
  }

  void hand_over(int first) {
    for (int column = goal_;;) {
      const int row = via_[column];
      pickers_[column].push_back(row);
      if (row == first) return;
      column = via_[n_ + row];
      std::erase(pickers_[column], row);
    }
  }

  // The rows that the search has reached want more picks than its columns have room for.
  Assignment obstacle() const {
    Assignment none{{}, std::vector<double>(n_), false};
    for (const int vertex : reached_) none.theta[vertex % n_] += vertex < n_ ? 1 : -1;
    return none;
  }

  Assignment result() const {
    Assignment found{{}, std::vector<double>(n_), true};
    const double share = problem_.is_split() ? 1 : 0.5;
    for (int city = 0; city < n_; ++city) {
      found.theta[city] = -share * (potential_[city] + potential_[n_ + city]);
      for (const int row : pickers_[city]) found.picks.push_back({row, city});
    }
    return found;
  }

  const Problem& problem_;
  const int n_, first_row_, columns_;
  std::vector<Smallest<double>> cheapest_;
  std::vector<std::vector<int>> pickers_;
  std::vector<double> potential_, buffer_, distance_;
  std::vector<int> via_, reached_;
  std::vector<Entry> queue_;
  int goal_ = -1;
  double goal_distance_ = kInfinity;
};

}  // namespace

std::optional<Assignment> cheapest_assignment(const Problem& problem, Control& control) {
  return Hungarian(problem).run(control);
}

}  // namespace hk
