#include "search/proof_log.hpp"

#include "cuts/packing_cut.hpp"
#include "trees/plain_multipliers.hpp"

namespace hk {
namespace {

using Numbers = std::vector<std::int64_t>;

void append_set(Numbers& numbers, std::span<const int> cities) {
  numbers.push_back(count(cities));
  numbers.insert(numbers.end(), cities.begin(), cities.end());
}

// With directed costs, a group is named by its arrivals.
Numbers local_cut_of(const Problem& problem, const GroupTable& table) {
  const Packing packing = packing_of(problem, table);
  const int groups = count(packing.chunk), sides = problem.is_split() ? 2 : 1;
  Numbers numbers{groups, problem.is_split()};
  for (int group = 0; group < groups; ++group) append_set(numbers, table.groups[sides * group]);
  for (int from = 0; from < groups; ++from)
    numbers.insert(numbers.end(), &packing.weights[from][0], &packing.weights[from][0] + groups);
  return numbers;
}

Numbers nested_handles_of(const Star& star) {
  Numbers numbers{count(star.teeth)};
  for (const Tooth& tooth : star.teeth) append_set(numbers, tooth.cities);
  for (const auto [city, level] : star.levels) numbers.insert(numbers.end(), {city, level});
  return numbers;
}

}  // namespace

ProofLog::ProofLog(const Context& context) : context_(context) {
  if (is_on()) write(Record::kScale, Numbers{context.units.shift});
}

void ProofLog::write(Record kind, std::span<const std::int64_t> numbers) {
  std::int64_t largest = 0;
  for (const std::int64_t number : numbers) largest = std::max(largest, std::abs(number));
  const int width = largest < 1 << 15 ? 2 : largest < std::int64_t{1} << 31 ? 4 : 8;
  const auto put = [&](std::int64_t number, int bytes) {
    for (int i = 0; i < bytes; ++i) buffer_.push_back(static_cast<char>(number >> 8 * i));
  };
  put(static_cast<char>(kind), 1);
  put(width, 1);
  put(count(numbers), 4);
  for (const std::int64_t number : numbers) put(number, width);
}

void ProofLog::write_cut(const Inequality& cut) {
  cut.number = cuts_++;
  if (cut.is_local()) return write(Record::kPacking, local_cut_of(context_.problem, cut.table));
  if (cut.is_star()) return write(Record::kNested, nested_handles_of(cut.star));
  Numbers numbers;
  append_set(numbers, cut.handle);
  for (const auto& [a, b] : cut.dominoes) append_set(numbers, a), append_set(numbers, b);
  write(Record::kDominoes, numbers);
}

void ProofLog::bound(std::int64_t node, std::span<const double> theta,
                     std::span<const PricedCut> cuts) {
  if (!is_on() || node < 0) return;
  const ExactMultipliers exact = plain_multipliers(theta, cuts, context_.units);
  Numbers numbers{node};
  numbers.insert(numbers.end(), exact.theta.begin(), exact.theta.end());
  std::unique_lock lock(mutex_);
  for (int k = 0; k < count(cuts); ++k) {
    if (exact.prices[k] == 0) continue;
    const Inequality& cut = *cuts[k].cut->inequality;
    if (cut.number < 0) write_cut(cut);
    numbers.insert(numbers.end(), {cut.number, exact.prices[k]});
  }
  write(Record::kBound, numbers);
  const bool is_full = buffer_.size() > 1 << 20;
  lock.unlock();
  if (is_full) flush();
}

void ProofLog::exact_bound(std::int64_t node, std::span<const Weight> theta) {
  if (!is_on()) return;
  Numbers numbers{node};
  numbers.insert(numbers.end(), theta.begin(), theta.end());
  const std::lock_guard lock(mutex_);
  write(Record::kBound, numbers);
}

std::int64_t ProofLog::split(const Node& node, Edge edge) {
  const std::lock_guard lock(mutex_);
  write(Record::kSplit, Numbers{node.number, edge.u, edge.v});
  return (nodes_ += 2) - 2;
}

void ProofLog::flush() {
  const std::lock_guard lock(mutex_);
  if (is_on()) context_.hooks.write_proof(buffer_);
  buffer_.clear();
}

}  // namespace hk
