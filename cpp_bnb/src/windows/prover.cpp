#include "windows/prover.hpp"

#include <cmath>

#include "windows/labelling.hpp"

namespace hk::windows {
namespace {

constexpr double kFirstAnnealing = 3.2;      // work for each arc and each successor of a stop
constexpr double kMostFirstAnnealing = 1e8;  // a run that a time limit cuts short is lost
constexpr double kAnnealingShare = 0.044;    // of a round's work on the bound
constexpr double kZealGrowth = 3.0;
constexpr double kMostZeal = 30.0;
constexpr double kFirstHeat = 0.5;  // in typical costs
constexpr double kMostHeat = 0.7;
constexpr double kHeatRange = 0.2;        // the least heat of a run over the most
constexpr double kFirstLabelling = 3.5;   // work for each arc of the first graph
constexpr double kLabellingShare = 0.31;  // of a round's work on the bound
constexpr double kStallingPace = 0.19;
constexpr double kMostStall = 9.8;
constexpr int kLeastWidth = 8;
constexpr int kWidening = 11;
constexpr double kPromisingShare = 0.55;  // of the gap
constexpr int kLeastAdvisedArcs = 100;    // for each stop; with fewer, a model does not pay

// Every stop but the last is left once.
Cost bound_by_cheapest_arcs(const TightDay& tight) {
  Weights weights(tight);
  weights.set(tight, first_prices(tight));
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

// The mirror counts its waits from the deadline that it was built with, so that deadline must hold
// even if another thread has just found an earlier tour.
Cost Prover::wanted() const {
  return task_.is_timed() ? deadline_ - task_.day.earliest[0] : task_.incumbent.threshold();
}

void Prover::raise_bound(Cost cost) {
  task_.incumbent.raise_bound(cost + (task_.is_timed() ? task_.day.earliest[0] : 0));
}

void Prover::offer(const Tour& tour) {
  if (tour.empty()) return;
  if (task_.incumbent.offer(is_mirrored_ ? mirrored(tour) : tour)) fruitless_rounds_ = 0;
}

void Prover::report(Statistics& statistics) const {
  if (!bounding_) return;
  statistics.trees += bounding_->evaluations;
  statistics.cuts += count(bounding_->prices().cuts);
}

void Prover::do_round() {
  if (!tight_ || is_outdated()) return open();
  if (!bounding_) return go_on_without_bound();
  const Work before = bounding_->work;
  if (has_climbed_ || is_advised_) bounding_->refine(wanted(), most_bytes_ / 3);
  if (task_.control.stopped()) return;
  if (!take_advice()) {
    bounding_->climb(wanted());
    has_climbed_ = true;
  }
  raise_bound(bounding_->bound());
  // The shares keep growing even if the graph cannot.
  const auto work = static_cast<double>(std::max(bounding_->work - before, this->work() / 10));
  // Where the bound stalls, the labels get more of the work.
  const double stall = std::clamp(kStallingPace / (bounding_->pace() + 1e-9), 1.0, kMostStall);
  label(stall * work * kLabellingShare);
  // And the annealing gets more while it finds better tours, or while there is none.
  const Weight threshold = task_.incumbent.threshold();
  anneal(kAnnealingShare * zeal_ * work, some_heat());
  const bool is_needed = task_.incumbent.threshold() < threshold || !task_.incumbent.length();
  zeal_ = std::clamp(zeal_ * (is_needed ? kZealGrowth : 0.5), 1.0, kMostZeal);
}

void Prover::open() {
  bounding_.reset(), annealing_.reset();
  has_climbed_ = false;
  fruitless_rounds_ = 0;
  if (!tighten_day()) return;
  if (!(task_.is_timed() && is_mirrored_)) {
    annealing_.emplace(*tight_, task_.is_timed(), random_.next());
  }
  double arcs = 0;
  for (const auto& successors : tight_->successors) arcs += count(successors);
  anneal(std::min(kFirstAnnealing * arcs * arcs / task_.day.size, kMostFirstAnnealing), kFirstHeat);
  if (task_.is_over() || is_outdated()) return;

  auto graph = graph_of_positions(*tight_, most_bytes_ / 3, task_.control);
  if (!graph) return;
  bounding_.emplace(*tight_, std::move(*graph), first_prices(*tight_), task_.control,
                    random_.next());
  work_ += 8 * bounding_->graph().arcs();
  raise_bound(bounding_->bound());
  work_per_width_ = 150.0 * task_.day.size;
  label(kFirstLabelling * static_cast<double>(bounding_->graph().arcs()));
  if (!task_.is_over()) bounding_->begin(ask_first() ? advised_opening() : plain_opening());
}

// Returns false if that leaves nothing to search.
bool Prover::tighten_day() {
  Day day = task_.day;
  if (task_.is_timed()) day.latest.back() = deadline_ = task_.incumbent.threshold();
  tight_ = tighten(is_mirrored_ ? mirrored(day) : std::move(day), task_.control);
  const Work size = task_.day.size;
  work_ += size * size * (40 + size / 8);
  if (!tight_) {
    if (!task_.control.reason()) raise_bound(kInfiniteWeight);
    return false;
  }
  if (task_.is_timed()) {
    charge_for_time(*tight_);
    if (!is_mirrored_) task_.incumbent.raise_bound(tight_->day.earliest.back());
  }
  raise_bound(bound_by_cheapest_arcs(*tight_));
  return true;
}

// The graph is too large, so only the tour can improve. That goes on while it does.
void Prover::go_on_without_bound() {
  const Work size = task_.day.size;
  fruitless_rounds_ += !annealing_ || work_ > 10'000 * size * size;
  anneal(static_cast<double>(work_) / 2, some_heat());
}

// Returns false if the answer is of no use.
bool Prover::ask(std::span<const double> excess) {
  std::vector<double> values = bounding_->prices().values;
  bool goes_on = false;
  task_.time_model([&] { goes_on = adviser_(excess, values); });
  ++task_.model_calls;
  const bool is_finite = std::ranges::all_of(values, [](double x) { return std::abs(x) < 1e18; });
  if (is_finite) bounding_->set_prices({std::move(values), {}});
  task_.model_rejections += !is_finite;
  if (!goes_on || !is_finite) adviser_ = {};
  return is_finite;
}

// Returns whether a model has set the prices.
bool Prover::ask_first() {
  const bool pays = bounding_->graph().arcs() >= kLeastAdvisedArcs * task_.day.size;
  if (!task_.model || is_mirrored_ || !pays) return false;
  task_.time_model([&] { adviser_ = task_.model(*tight_); });
  return is_advised_ = adviser_ && ask({});
}

// Returns false if the round has to climb.
bool Prover::take_advice() {
  if (!is_advised_ || has_climbed_) return false;
  if (!has_checked_advice_ && task_.options.guard_model) {
    has_checked_advice_ = true;
    const Prices advised = bounding_->prices();
    const double level = bounding_->level();
    bounding_->set_prices(first_prices(*tight_));
    if (bounding_->level() > level) {
      ++task_.model_rejections;
      bounding_->begin(plain_opening());
      return false;
    }
    bounding_->set_prices(advised);
  }
  if (!adviser_) return false;
  const std::vector<double> excess = bounding_->look();
  if (!excess.empty()) ask(excess);
  return true;
}

double Prover::some_heat() { return kMostHeat * std::pow(kHeatRange, random_.uniform()); }

void Prover::anneal(double work, double heat) {
  if (!annealing_ || task_.is_over()) return;
  const Tour best = task_.incumbent.tour();
  const auto whole = static_cast<Work>(work);
  offer(annealing_->run(is_mirrored_ ? mirrored(best) : best, heat, whole, task_.control));
  work_ += whole;
}

void Prover::label(double work) {
  const std::int64_t room = most_bytes_ - bounding_->graph().bytes();
  const std::int64_t widest = widest_labelling(task_.day.size, room);
  const Weights& weights = bounding_->weights();
  const Weight lightest = bounding_->graph().layers[0].ahead[0];
  auto width = static_cast<std::int64_t>(work / work_per_width_) + kLeastWidth;
  for (; !task_.is_over() && !is_outdated(); width *= kWidening) {
    width = std::min(width, widest);
    const Weight limit = std::min(weights.limit(wanted()), kHeaviestPath);
    const Labelled found = search_labels(bounding_->graph(), *tight_, weights,
                                         {limit, width, task_.is_timed()}, task_.control);
    if (task_.control.reason()) return;
    work_ += found.work;
    work_per_width_ = static_cast<double>(found.work + 1) / static_cast<double>(width);
    fruitless_rounds_ += width == widest;
    offer(found.tour);
    // In the mirror, waits and the best tour count from the deadline, so they bound nothing.
    const bool is_refuted = found.tour.empty() && found.cut_off == kInfiniteWeight;
    if (!(task_.is_timed() && is_mirrored_) || is_refuted) {
      raise_bound(weights.cost_bound(found.cut_off));
    }
    // A search that closes most of the gap is widened at once.
    const auto closed = static_cast<double>(found.cut_off - lightest);
    const auto gap = static_cast<double>(weights.limit(wanted()) - lightest);
    if (closed < kPromisingShare * gap || width == widest) return;
  }
}

}  // namespace hk::windows
