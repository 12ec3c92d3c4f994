#include "trees/dendrogram.hpp"

namespace hk {

void Dendrogram::build(int cities, std::vector<WeightedEdge>& tree) {
  std::ranges::stable_sort(tree, {}, &WeightedEdge::weight);
  sets_.reset(cities);
  runs_.resize(cities);
  next_.resize(cities);
  gap_.assign(cities, kNoWeight);
  clusters_.clear();
  for (int city = 0; city < cities; ++city) runs_[city] = {city, city, 1, kNoWeight};
  for (const auto& [weight, u, v] : tree) {
    const int left = sets_.find(u), right = sets_.find(v);
    const Run a = runs_[left], b = runs_[right];
    for (const Run& run : {a, b}) {
      if (run.formed != kNoWeight) clusters_.push_back({run.first, run.size, run.formed, weight});
    }
    next_[a.last] = b.first;
    gap_[a.last] = weight;
    sets_.join(right, left);
    runs_[left] = {a.first, b.last, a.size + b.size, weight};
  }

  const int size = cities - 1;
  const int levels = static_cast<int>(std::bit_width(static_cast<unsigned>(size)));
  order_.resize(size);
  position_.assign(cities, -1);
  largest_.resize(static_cast<std::size_t>(levels) * size);
  for (int i = 0, city = runs_[sets_.find(1)].first; i < size; ++i, city = next_[city]) {
    order_[i] = city;
    position_[city] = i;
    largest_[i] = gap_[city];
  }
  for (Cluster& cluster : clusters_) {  // noted above as (first city, size)
    cluster.begin = position_[cluster.begin];
    cluster.end += cluster.begin;
  }
  for (int level = 1; level < levels; ++level) {
    const Weight* below = &largest_[(level - 1) * size];
    Weight* row = &largest_[level * size];
    const int half = 1 << (level - 1);
    for (int i = 0; i + 2 * half <= size; ++i) row[i] = std::max(below[i], below[i + half]);
  }
}

}  // namespace hk
