#include "tours/edge_assembly.hpp"

#include <utility>

namespace hk {

void Offspring::apply_to(Links& links) const {
  std::vector<Edge> out = removed, in;
  for (const Edge edge : added) {
    const auto undone = std::ranges::find(out, edge);
    if (undone == out.end()) {
      in.push_back(edge);
    } else {
      out.erase(undone);
    }
  }
  for (const auto [u, v] : out) relink(links, u, v, -1), relink(links, v, u, -1);
  for (const auto [u, v] : in) relink(links, u, -1, v), relink(links, v, -1, u);
}

void EdgeAssembly::set_candidates(const Candidates& candidates) {
  candidates_.assign(problem_.size(), {});
  const auto add = [&](int city, int other) {
    std::vector<Candidate>& own = candidates_[city];
    if (std::ranges::find(own, other, &Candidate::city) == own.end())
      own.push_back({problem_.cost(city, other), other});
  };
  for (int city = 0; city < count(candidates); ++city) {
    for (const int other : candidates[city]) add(city, other);
  }
  constexpr int kMost = 16;  // a hub is every city's candidate
  for (int city = 0; city < count(candidates); ++city) {
    for (const int other : candidates[city]) {
      if (count(candidates_[other]) < kMost) add(other, city);
    }
  }
  for (auto& own : candidates_) std::ranges::sort(own, {}, &Candidate::cost);
}

void EdgeAssembly::pair(const Links& first, const Links& second) {
  const int n = problem_.size();
  first_ = &first;
  links_ = first;
  order_.clear();
  follow_links(first, 0, 1, order_);
  position_.resize(n);
  for (int i = 0; i < n; ++i) position_[order_[i]] = i;
  for (Links& own : unshared_) own.resize(n);
  walk_index_.assign(n, {-1, -1});
  marks_.resize(n);
  walk_.clear();
  starts_.clear();
  for (int city = 0; city < n; ++city) {
    const auto &ours = first[city], &theirs = second[city];
    if ((ours[0] == theirs[0] && ours[1] == theirs[1]) ||
        (ours[0] == theirs[1] && ours[1] == theirs[0]))
      continue;
    starts_.push_back(city);
    for (const int side : {0, 1}) {
      const int a = ours[side], b = theirs[side];
      unshared_[0][city][side] = a == theirs[0] || a == theirs[1] ? -1 : a;
      unshared_[1][city][side] = b == ours[0] || b == ours[1] ? -1 : b;
    }
  }
  work_ += 8 * n;
}

// Uses up one of the city's edges that only this parent has. Returns its other end, or -1.
int EdgeAssembly::take_unshared(int city, int parent) {
  Links& unshared = unshared_[parent];
  int side = random_.below(2);
  if (unshared[city][side] < 0) side = 1 - side;
  const int other = std::exchange(unshared[city][side], -1);
  if (other >= 0) relink(unshared, other, city, -1);
  return other;
}

// Walks on edges of the two parents in turn. A return to a city after an even number of steps
// closes a cycle, which is cut off the walk. cycle_ then begins with an edge of the first parent.
bool EdgeAssembly::find_cycle() {
  for (;;) {
    if (walk_.empty()) {
      if (starts_.empty()) return false;
      std::swap(starts_[random_.below(count(starts_))], starts_.back());
      walk_.push_back(starts_.back());
      walk_index_[walk_[0]][0] = 0;
    }
    const int city = take_unshared(walk_.back(), (count(walk_) - 1) % 2);
    if (city < 0) {  // only the start can run out of edges
      walk_index_[walk_[0]][0] = -1;
      walk_.clear();
      starts_.pop_back();
      continue;
    }
    const int parity = count(walk_) % 2, earlier = walk_index_[city][parity];
    if (earlier < 0) {
      walk_index_[city][parity] = count(walk_);
      walk_.push_back(city);
      continue;
    }
    cycle_.assign(walk_.begin() + earlier, walk_.end());
    if (parity == 1) std::rotate(cycle_.begin(), cycle_.begin() + 1, cycle_.end());
    const int kept = earlier == 0 ? 0 : earlier + 1;
    for (; count(walk_) > kept; walk_.pop_back()) {
      walk_index_[walk_.back()][(count(walk_) - 1) % 2] = -1;
    }
    return true;
  }
}

// Piece i of the first parent's order ends at piece_ends_[i]; piece 0 wraps around.
int EdgeAssembly::piece_of(int city) const {
  const auto end = std::ranges::lower_bound(piece_ends_, position_[city]);
  return end == piece_ends_.end() ? 0 : static_cast<int>(end - piece_ends_.begin());
}

void EdgeAssembly::cut_into_pieces(const Offspring& child) {
  const int n = problem_.size();
  piece_ends_.clear();
  for (const auto [u, v] : child.removed) {
    const auto [low, high] = std::minmax(position_[u], position_[v]);
    piece_ends_.push_back(high == low + 1 ? low : n - 1);
  }
  std::ranges::sort(piece_ends_);
  subtours_.reset(count(piece_ends_));
  for (const auto [u, v] : child.added) subtours_.join(piece_of(u), piece_of(v));
}

// Leaves subtour_ empty if the child is a tour.
void EdgeAssembly::list_smallest_subtour() {
  const int n = problem_.size(), pieces = count(piece_ends_);
  const auto before = [&](int piece) {
    return piece ? piece_ends_[piece - 1] : piece_ends_.back() - n;
  };
  sizes_.assign(pieces, 0);
  for (int i = 0; i < pieces; ++i) sizes_[subtours_.find(i)] += piece_ends_[i] - before(i);
  int smallest = subtours_.find(0);
  for (int i = 0; i < pieces; ++i) {
    if (sizes_[i] > 0 && sizes_[i] < sizes_[smallest]) smallest = i;
  }
  subtour_.clear();
  work_ += 10 * pieces;
  if (sizes_[smallest] == n) return;
  for (int i = 0; i < pieces; ++i) {
    if (subtours_.find(i) != smallest) continue;
    const int first = before(i) + 1;
    if (first < 0) subtour_.insert(subtour_.end(), order_.end() + first, order_.end());
    subtour_.insert(subtour_.end(), order_.begin() + std::max(first, 0),
                    order_.begin() + piece_ends_[i] + 1);
  }
}

EdgeAssembly::Join EdgeAssembly::cheapest_join() {
  ++stamp_;
  for (const int city : subtour_) marks_[city] = stamp_;
  Join best{};
  for (const int a : subtour_) {
    const auto is_outside = [&](const Candidate& near) { return marks_[near.city] != stamp_; };
    if (std::ranges::none_of(candidates_[a], is_outside)) continue;
    for (const int b : links_[a]) {
      if (problem_.is_mandatory(a, b)) continue;
      const double saved = problem_.cost(a, b);
      for (const auto [cost, c] : candidates_[a]) {
        // A better join trades one of its two edges for less than half of the best rise.
        if (2 * (cost - saved) >= best.rise) break;
        if (marks_[c] == stamp_) continue;
        work_ += 30;
        for (const int d : links_[c]) {
          const double rise = cost - saved + problem_.cost(b, d) - problem_.cost(c, d);
          if (rise < best.rise && !problem_.is_mandatory(c, d)) best = {rise, a, b, c, d};
        }
      }
    }
  }
  work_ += 25 * count(subtour_);
  return best;
}

void EdgeAssembly::replace(Offspring& child, Edge edge, bool adding) {
  const auto [u, v] = edge;
  relink(links_, u, adding ? -1 : v, adding ? v : -1);
  relink(links_, v, adding ? -1 : u, adding ? u : -1);
  (adding ? child.added : child.removed).push_back(edge.ordered());
  child.gain += adding ? -problem_.cost(u, v) : problem_.cost(u, v);
  work_ += 60;
}

bool EdgeAssembly::next(Offspring& child) {
  if (!find_cycle()) return false;
  child.removed.clear();
  child.added.clear();
  child.gain = 0;
  const int length = count(cycle_);
  for (int i = 0; i < length; i += 2) replace(child, {cycle_[i], cycle_[i + 1]}, false);
  for (int i = 1; i < length; i += 2) replace(child, {cycle_[i], cycle_[(i + 1) % length]}, true);
  cut_into_pieces(child);
  for (list_smallest_subtour(); !subtour_.empty(); list_smallest_subtour()) {
    const auto [rise, a, b, c, d] = cheapest_join();
    if (rise == kInfinity) {
      child.gain = -kInfinity;
      break;
    }
    for (const Edge edge : {Edge{a, b}, Edge{c, d}}) replace(child, edge, false);
    for (const Edge edge : {Edge{a, c}, Edge{b, d}}) replace(child, edge, true);
    subtours_.join(piece_of(a), piece_of(c));
  }
  for (const auto [u, v] : child.removed) links_[u] = (*first_)[u], links_[v] = (*first_)[v];
  return true;
}

}  // namespace hk
