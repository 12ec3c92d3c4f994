#include "windows/prover.hpp"

#include <cmath>

#include "windows/labelling.hpp"

namespace hk::windows {
namespace {

// Every stop but the last is left once.
Cost bound_by_cheapest_arcs(const TightDay& tight, const Prices& prices) {
  Weights weights(tight);
  weights.set(tight, prices);
  Weight sum = 0;
  for (int i = 0; i < tight.day.last(); ++i) {
    Weight least = kInfiniteWeight;
    for (const int j : tight.successors[i]) least = std::min(least, weights.arc[i][j]);
    sum += least;
  }
  return weights.cost_bound(sum);
}

}  // namespace

Prover::Prover(Task& task, bool is_mirrored, std::int64_t most_bytes, std::uint64_t seed)
    : task_(task), is_mirrored_(is_mirrored), most_bytes_(most_bytes), random_(seed) {}

Cost Prover::wanted() const {
  return task_.incumbent.threshold() - (task_.is_timed() ? task_.day.earliest[0] : 0);
}

void Prover::raise_bound(Cost cost) {
  task_.incumbent.raise_bound(cost + (task_.is_timed() ? task_.day.earliest[0] : 0));
}

void Prover::offer(const Tour& tour) {
  if (tour.empty()) return;
  if (task_.incumbent.offer(is_mirrored_ ? mirrored(tour) : tour)) fruitless_rounds_ = 0;
}

void Prover::prepare() {
  bounding_.reset(), annealing_.reset();
  Day day = task_.day;
  if (task_.is_timed()) day.latest.back() = deadline_ = task_.incumbent.threshold();
  tight_ = tighten(is_mirrored_ ? mirrored(day) : std::move(day), task_.control);
  const Work size = task_.day.size;
  work_ += size * size * (40 + size / 8);
  if (!tight_) {
    if (!task_.control.reason()) raise_bound(kInfiniteWeight);
    return;
  }
  if (task_.is_timed()) {
    charge_for_time(*tight_);
    if (!is_mirrored_) task_.incumbent.raise_bound(tight_->day.earliest.back());
  }
  Prices prices = first_prices(*tight_);
  raise_bound(bound_by_cheapest_arcs(*tight_, prices));
  if (!(task_.is_timed() && is_mirrored_))
    annealing_.emplace(*tight_, task_.is_timed(), random_.next());
  Work arcs = 0;
  for (const auto& successors : tight_->successors) arcs += count(successors);
  anneal(4.0 * arcs * arcs / size, 0.5);
  if (task_.is_over() || is_outdated()) return;
  auto graph = graph_of_positions(*tight_, most_bytes_ / 3, task_.control);
  if (!graph) return;
  bounding_.emplace(*tight_, std::move(*graph), std::move(prices), task_.control, random_.next());
  bounding_->work += 8 * bounding_->graph().arcs();
  raise_bound(bounding_->bound());
  rounds_ = 0;
  labelled_ = last_ = 0;
  work_per_width_ = 150.0 * size;
}

void Prover::anneal(Work work, double heat) {
  if (!annealing_ || work <= 0 || task_.is_over()) return;
  const Tour best = task_.incumbent.tour();
  offer(annealing_->run(is_mirrored_ ? mirrored(best) : best, heat, work, task_.control));
  work_ += work, annealed_ += work;
}

void Prover::label(Work work) {
  const std::int64_t room = most_bytes_ - bounding_->graph().bytes();
  const std::int64_t widest = widest_labelling(task_.day.size, room);
  const Weights& weights = bounding_->weights();
  auto width = static_cast<std::int64_t>(static_cast<double>(work) / work_per_width_) + 8;
  for (; !task_.is_over() && !is_outdated(); width *= 4) {
    width = std::min(width, widest);
    const Weight limit = std::min(weights.limit(wanted()), kHeaviestPath);
    const Labelled found = search_labels(bounding_->graph(), *tight_, weights,
                                         {limit, width, task_.is_timed()}, task_.control);
    if (task_.control.reason()) return;
    work_ += found.work, labelled_ += found.work;
    work_per_width_ = static_cast<double>(found.work + 1) / static_cast<double>(width);
    fruitless_rounds_ += width == widest;
    offer(found.tour);
    // In the mirror, waits and the best tour count from the deadline, so they bound nothing.
    const bool is_refuted = found.tour.empty() && found.cut_off == kInfiniteWeight;
    if (!(task_.is_timed() && is_mirrored_) || is_refuted) {
      raise_bound(weights.cost_bound(found.cut_off));
    }
    const Weight lightest = bounding_->graph().layers[0].ahead[0];
    const double closed = static_cast<double>(found.cut_off - lightest) /
                          static_cast<double>(weights.limit(wanted()) + 1 - lightest);
    if (closed < 0.75 || width == widest) return;
  }
}

void Prover::do_round() {
  if (!tight_ || is_outdated()) {
    prepare();
    if (bounding_ && 0.5 > 0) label(0.5 * bounding_->work);
    return;
  }
  const double heat = 0.7 * std::pow(0.2, random_.uniform());
  if (!bounding_) {
    fruitless_rounds_ += work_ > 1'000'000'000;
    work_ += annealing_ ? 0 : work_;
    return anneal(work_ / 2, heat);
  }
  if (rounds_++ > 0) bounding_->refine(wanted(), most_bytes_ / 3);
  if (task_.control.reason()) return;
  bounding_->climb(wanted());
  raise_bound(bounding_->bound());
  label(0.3 * bounding_->work - labelled_ * 0.0 > 0 ? 0.3 * (bounding_->work - last_) : 0);
  anneal(0.1 * (bounding_->work - last_), heat);
  last_ = bounding_->work;
}

}  // namespace hk::windows
