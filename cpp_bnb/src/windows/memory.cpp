#include "windows/memory.hpp"

#include <cmath>

namespace hk::windows {
namespace {

constexpr int kFirstNeighbours = 3;
constexpr int kFirstReach = 3;
constexpr double kFarFaults = 0.63;            // for each near one, beyond which the reach grows
constexpr float kKeptFaults = 0.51f;           // from one round to the next
constexpr float kFaultsToRemember = 0.017f;    // for each walk
constexpr float kFaultsOfNeighbours = 0.056f;  // assumed at first
constexpr float kLengthDiscount = 0.4f;        // long cycles cost more states, and count less

}  // namespace

Memory::Memory(const TightDay& tight)
    : remembered(tight.size(), tight.size()),
      tight_(tight),
      faults_(tight.size()),
      reach_(kFirstReach) {
  const Day& day = tight.day;
  for (int i = 0; i < day.last(); ++i) {
    std::vector<int> near = tight.successors[i];
    std::erase_if(near, [&](int j) { return has(tight.after[i], j); });
    const int kept = std::min(count(near), kFirstNeighbours);
    std::ranges::partial_sort(near, near.begin() + kept, {},
                              [&](int j) { return day.cost[i][j] + day.cost[j][i]; });
    for (int k = 0; k < kept; ++k) {
      add(remembered[i], near[k]);
      faults_[i][near[k]] = kFaultsOfNeighbours;
    }
  }
}

void Memory::learn(const std::vector<Tour>& walks) {
  const Day& day = tight_.day;
  for (float& share : faults_.cells) share *= kKeptFaults;
  int near = 0, far = 0;
  for (const Tour& walk : walks) {
    for (int q = 1; q < day.size; ++q) {
      const int stop = walk[q];
      // No stop that comes before this one's first position can have blocked it.
      const int first = std::max(1, tight_.first_position[stop]);
      int p = q - 1;
      while (p >= first && walk[p] != stop && !has(tight_.after[stop], walk[p])) --p;
      if (p < first) continue;
      ++(q - p > reach_ ? far : near);
      if (q - p > reach_) continue;
      const float weight = std::pow(2.f / (q - p), kLengthDiscount) / count(walks);
      for (int r = p + 1; r < q; ++r) faults_[walk[r]][stop] += weight;
    }
  }
  if (far > kFarFaults * near) reach_ = std::min(reach_ + reach_ / 2, day.size);
  remembered = StopSets(day.size, day.size);
  for (int j = 0; j < day.size; ++j) {
    for (int k = 0; k < day.size; ++k) {
      if (faults_[j][k] > kFaultsToRemember) add(remembered[j], k);
    }
  }
}

}  // namespace hk::windows
