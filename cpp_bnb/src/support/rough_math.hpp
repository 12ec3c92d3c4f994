#pragma once

#include <cstdint>

namespace hk {

// A float's bits are nearly its logarithm. These are within 6%, vectorise, and give the same
// result on every processor.

// `value` is above zero.
inline float rough_log2(float value) {
  return static_cast<float>(__builtin_bit_cast(std::int32_t, value)) * 0x1p-23f - 127;
}

// `power` lies between -100 and 100.
inline float rough_exp2(float power) {
  return __builtin_bit_cast(float, static_cast<std::int32_t>((power + 127) * 0x1p23f));
}

// NaN becomes `least`.
inline float clamped(float value, float least, float most) {
  const float raised = value > least ? value : least;
  return raised < most ? raised : most;
}

}  // namespace hk
