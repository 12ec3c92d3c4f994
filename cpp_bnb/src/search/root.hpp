#pragma once

#include "search/bounding.hpp"
#include "search/solve.hpp"

namespace hk {

// Bounds the search's first node, and puts its certificate and its statistics into the solution.
class Root {
 public:
  Root(Context& context, Bounding& bounding, Solution& solution)
      : context_(context), bounding_(bounding), solution_(solution) {}

  // False if the node holds no tour of interest. `open` is false if that is known already.
  bool bound(Node& node, bool open, const TourSearch& tours);

 private:
  bool run_rounds(Node& node, const TourSearch& tours);
  void take_certificate(const Node& node);

  Context& context_;
  Bounding& bounding_;
  Solution& solution_;
};

}  // namespace hk
