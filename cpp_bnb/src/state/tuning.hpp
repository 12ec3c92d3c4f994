#pragma once

namespace hk {

// The constants of `solver=fast`. They affect speed alone, never validity.
struct Tuning {
#define HK_COMPONENT(name)
#define HK_CONSTANT(name, value, least, most) decltype(value) name = value;
#include "state/tuning_table.hpp"
};

}  // namespace hk
