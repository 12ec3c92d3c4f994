#pragma once

namespace hk {

// The constants of `solver=fast`, which `python -m hkdist.tune` fits for the least time on
// generated instances. They affect speed alone, never validity.
struct Tuning {
#define HK_CONSTANT(type, name, value, least, most) type name = value;
#include "state/tuning_table.hpp"
#undef HK_CONSTANT
};

}  // namespace hk
