#include "cuts/local_cuts.hpp"

#include <future>

#include "ascent/node_program.hpp"

namespace hk {

void LocalCuts::add_cuts(Node& node, int chunk_size, int threads) {
  const std::vector<Chunk> chunks =
      cover_with_chunks(context_.problem, node, chunk_size, context_.options.tuning, random_);
  work_ += 400 * node.graph->cities;
  std::vector<double> reduced;
  find_reduced_costs(node, reduced);

  std::vector<std::shared_ptr<const Cut>> found(chunks.size());
  std::atomic<int> next = 0;
  const auto separate = [&](ChunkSeparation& own) {
    for (int i = next++; i < count(chunks) && !context_.control.stopped(); i = next++) {
      found[i] = own.separate(node, reduced, chunks[i]);
    }
  };
  threads = std::clamp(count(chunks) / 4, 1, threads);
  while (count(separations_) < threads) separations_.emplace_back(context_, random_.next());
  std::vector<std::future<void>> others;
  for (int i = 1; i < threads; ++i)
    others.push_back(std::async(std::launch::async, separate, std::ref(separations_[i])));
  separate(separations_[0]);
  for (std::future<void>& other : others) other.get();

  for (std::shared_ptr<const Cut>& cut : found) {
    if (!cut) continue;
    node.cuts.push_back({std::move(cut)});
    ++context_.cuts;
  }
}

}  // namespace hk
