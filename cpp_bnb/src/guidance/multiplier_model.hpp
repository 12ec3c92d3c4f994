#pragma once

#include "state/node.hpp"
#include "support/control.hpp"

namespace hk {

// A model that runs inside the core. Safe to call from several threads.
class MultiplierModel {
 public:
  virtual ~MultiplierModel() = default;
  // Writes multipliers in cost units for `node` (null: the root) into `theta`, which is zero.
  // May give up once `control` is stopped.
  virtual void multipliers(const Problem& problem, const Node* node, Control& control,
                           std::span<double> theta) const = 0;
};

// The experimental control: it resets the multipliers.
class ZeroModel : public MultiplierModel {
 public:
  void multipliers(const Problem&, const Node*, Control&, std::span<double>) const override {}
};

}  // namespace hk
